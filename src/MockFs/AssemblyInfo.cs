// The path buffers on the stack are written before they are read, and clearing them would cost more than a look-up.
[module: System.Runtime.CompilerServices.SkipLocalsInit]

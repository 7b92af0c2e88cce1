// A coverage tool that instruments this file would rewrite it under the process in which the start-up hook has loaded it.
[assembly: System.Diagnostics.CodeAnalysis.ExcludeFromCodeCoverage]

// The path buffers on the stack are written before they are read, and clearing them would cost more than a look-up.
[module: System.Runtime.CompilerServices.SkipLocalsInit]

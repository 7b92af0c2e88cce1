using System.Reflection;
using Accidents;

// With no arguments it lists the cases, each with a mode. With a name it runs that case, in the current directory.
var cases = typeof(CaseAttribute)
    .Assembly.GetTypes()
    .SelectMany(type => type.GetMethods())
    .Where(method => method.IsDefined(typeof(CaseAttribute)))
    .ToDictionary(method => method.Name);
if (args is [var chosen])
{
    cases[chosen].CreateDelegate<Action>()();
    return;
}

foreach (var (name, method) in cases)
{
    foreach (var mode in method.GetCustomAttribute<CaseAttribute>().Modes)
    {
        Console.WriteLine($"{mode} {name}");
    }
}

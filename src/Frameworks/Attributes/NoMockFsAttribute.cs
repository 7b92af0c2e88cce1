using MockFs.Frameworks;

namespace MockFs;

/// <summary>
/// The tests of this method or class get no mock from an attribute further out, such as the assembly's. That attribute still
/// fails them if they cause a <see cref="RealDiskException"/>.
/// </summary>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Class)]
public sealed class NoMockFsAttribute : Attribute, IMockAttribute
{
    MockRequest? IMockAttribute.Request => null;
}

namespace MockFs.Frameworks;

/// <summary>An attribute that says which mock a test gets.</summary>
internal interface IMockAttribute
{
    /// <summary>Null for no mock.</summary>
    MockRequest? Request { get; }
}

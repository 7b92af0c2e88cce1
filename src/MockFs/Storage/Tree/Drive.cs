namespace MockFs.Storage;

/// <summary>What a config says about a drive. With no capacity it has as much as the volume's first drive.</summary>
internal sealed record DriveSpec(long? Capacity, bool IsReadOnly, DriveType? Type, string? Label);

/// <summary>A part of a volume with space of its own, which no name and no hard link can cross.</summary>
internal sealed class Drive(int number, long capacity, DriveSpec? spec = null)
{
    /// <summary>0 for the drive that every volume has.</summary>
    public int Number { get; } = number;

    public long Capacity { get; } = capacity;

    /// <summary>Null for the drive that every volume has.</summary>
    public DriveSpec? Spec { get; } = spec;

    /// <summary>Where it is mounted. Null for the drive that every volume has.</summary>
    public DirectoryNode? Top { get; init; }

    public bool IsReadOnly { get; } = spec?.IsReadOnly == true;

    public long Used { get; set; }

    public long Free => Math.Max(0, Capacity - Used);

    /// <summary>Its space, in words for an error.</summary>
    public override string ToString() =>
        $"{(Top is null ? "MockOptions.Capacity" : "the drive's Capacity")} is {Capacity} bytes, of which {Free} are free";
}

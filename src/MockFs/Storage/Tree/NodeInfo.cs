namespace MockFs.Storage;

/// <summary>A copy of what <c>stat</c> tells, safe to read outside the volume's lock.</summary>
internal readonly record struct NodeInfo(
    EntryKind Kind,
    long Id,
    int Drive,
    long Length,
    int Links,
    Metadata Metadata,
    bool IsDirectoryLink
)
{
    /// <summary>As Windows shows them.</summary>
    public FileAttributes Attributes
    {
        get
        {
            var attributes = Metadata.Attributes;
            if (Kind == EntryKind.Directory || IsDirectoryLink)
            {
                attributes |= FileAttributes.Directory;
            }

            if (Kind == EntryKind.Symlink)
            {
                attributes |= FileAttributes.ReparsePoint;
            }

            if (Kind == EntryKind.File && Metadata.IsReadOnly)
            {
                attributes |= FileAttributes.ReadOnly;
            }

            return attributes == 0 ? FileAttributes.Normal : attributes;
        }
    }
}

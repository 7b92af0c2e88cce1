using MockFs.Storage;

namespace MockFs.Tests.Storage;

[TestClass]
public class ContentTests
{
    /// <summary>The sizes reach the pooled extents, and each collection frees those of the content that was dropped.</summary>
    [TestMethod]
    public void Large_contents_and_their_clones_hold_what_plain_arrays_would()
    {
        var random = new Random(1);
        var noise = new byte[8_000_000];
        random.NextBytes(noise);
        var kept = new List<(Content Content, byte[] Bytes)>();
        for (var round = 0; round < 4; round++)
        {
            var (content, model) = (new Content(), new MemoryStream());
            for (var step = 0; step < 30; step++)
            {
                var piece = noise.AsSpan(
                    random.Next(1000),
                    random.Next(step < 6 ? noise.Length - 1000 : 300_000)
                );
                model.Position =
                    step < 6 || step % 3 == 0
                        ? model.Length
                        : random.NextInt64(model.Length + 200_000);
                content.Write(model.Position, piece, long.MaxValue);
                model.Write(piece);
                if (step % 7 == 6)
                {
                    model.SetLength(model.Length - random.Next(2_000_000));
                    content.SetLength(model.Length);
                }

                if (step == 13)
                {
                    kept.Add((content.Clone(), model.ToArray()));
                }
            }

            content.ToArray().AsSpan().SequenceEqual(model.ToArray()).ShouldBeTrue();
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        kept.Count(clone => clone.Bytes.Length > 10_000_000).ShouldBeGreaterThan(1);
        kept.Select(clone => clone.Content.ToArray().AsSpan().SequenceEqual(clone.Bytes))
            .ShouldAllBe(isSame => isSame);
    }
}

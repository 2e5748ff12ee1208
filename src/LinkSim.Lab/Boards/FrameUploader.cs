using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LinkSim.Formats.Pictures;
using LinkSim.Formats.Traces;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Simd;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Boards;

/// <summary>A picture in the board's store, and the address of its list of lines.</summary>
internal readonly record struct StoredPicture(PictureInfo Info, uint LineList);

/// <summary>
/// The host's path: draws a few lines at a time, takes their CRC and packs them straight into a wire message while they
/// are in the cache. It takes three slots in the lower half of the store in turn, so that one is filled while the board
/// plays the second and the third waits.
/// </summary>
internal sealed class FrameUploader
{
    private const int Slots = 3;

    private readonly BoardClient client;
    private readonly Canvas canvas;
    private readonly LinePacker packer;
    private readonly LineRun[] runs;
    private readonly FoldingCrc crc;
    private readonly PlanePair lines;
    private readonly int stride,
        linesPerMessage;
    private readonly uint slotBytes;
    private readonly uint listBytes;
    private BoardTime patience;
    private readonly uint?[] held = new uint?[Slots];
    private int slot;

    public FrameUploader(BoardClient client, Canvas canvas, int lanes, uint firstPicture)
    {
        this.client = client;
        this.canvas = canvas;
        packer = new LinePacker(canvas.Format, lanes, Vectors.Best);
        runs = new LineRun[canvas.Height + 1];
        stride = WireFormat.Align(packer.PackedLength(canvas.Width));
        linesPerMessage = WireFormat.MaxDataBytes / stride;
        lines = new PlanePair((linesPerMessage + 1) * canvas.LineBytes);
        crc = new FoldingCrc(canvas.Format, Vectors.Best);
        listBytes = (uint)WireFormat.Align(runs.Length * Unsafe.SizeOf<LineRun>());

        // A slot has the lines, their list, and a second list for a selective update.
        slotBytes = (uint)(stride * canvas.Height) + (2 * listBytes);
        NextPicture = firstPicture;
        if ((long)Slots * slotBytes > client.Capabilities.StoreBytes / 2)
        {
            throw new InputException(
                $"A frame of {canvas.Width}x{canvas.Height} takes {slotBytes >> 20} MiB, "
                    + $"over the board's limit of {client.Capabilities.StoreBytes / 2 / Slots >> 20} MiB."
            );
        }
    }

    /// <summary>Pictures are numbered from 0 through the whole run.</summary>
    public uint NextPicture { get; private set; }

    public FrameContent Content { get; init; }

    /// <summary>The picture that was last put into the store.</summary>
    public StoredPicture? Latest { get; private set; }

    /// <summary>Makes room for frames of this length before a picture counts as overdue.</summary>
    public void Allow(BoardTime framePeriod) =>
        patience = BoardTime.Max(patience, (framePeriod * 2) + BoardTime.FromMilliseconds(1));

    /// <summary>
    /// Queues <paramref name="frames"/> frames, or fewer if stopped. A picture that does not move is sent only once.
    /// </summary>
    /// <param name="picture">What to show.</param>
    /// <param name="frames">How many.</param>
    /// <param name="afterFirst">Runs once the first has begun.</param>
    /// <param name="stops">
    /// Asked between frames. Where an upload takes board time it is also called, for what it does, between its
    /// messages.
    /// </param>
    public void Show(Picture picture, int frames, Action? afterFirst, Func<bool> stops)
    {
        (uint LineList, FrameCrc Crc, int Bytes) stored = default;
        for (int frame = 0; frame < frames; frame++)
        {
            // Once the picture before last has begun, the one before that, whose slot comes next, is no longer read.
            client.AwaitFrames(Slots - 2);
            if (frame > 0 && stops())
            {
                break;
            }

            stored = frame == 0 || picture.Moves ? Upload(picture, stops) : stored with { Bytes = 0 };
            PictureInfo info = Number(stored).Info with { IsDue = frame > (afterFirst is null ? 0 : 1) };
            client.Show(info, stored.LineList, patience);
            if (frame == 0 && afterFirst is not null)
            {
                client.AwaitPictures();
                afterFirst();
            }
        }
    }

    /// <summary>Puts the next picture into the store, without waiting for the one before.</summary>
    public StoredPicture Store(Picture picture)
    {
        client.Wait(BoardTime.Zero);
        return Number(Upload(picture, () => false));
    }

    /// <summary>Makes a list of some lines of the picture that has just been stored, and returns its address.</summary>
    public uint Window(StoredPicture stored, int top, int height)
    {
        int count = 0;
        for (int i = 0, y = 0; y < top + height; i++)
        {
            int from = Math.Max(y, top);
            y += (int)runs[i].Repeats;
            int inside = Math.Min(y, top + height) - from;
            if (inside > 0)
            {
                runs[count++] = runs[i] with { Repeats = (uint)inside };
            }
        }

        StoreList(stored.LineList + listBytes, count);
        return stored.LineList + listBytes;
    }

    private StoredPicture Number((uint LineList, FrameCrc Crc, int Bytes) stored)
    {
        held[stored.LineList / slotBytes] = NextPicture;
        var info = new PictureInfo(NextPicture++, stored.Crc, stored.Bytes, IsDue: false, Content);
        Latest = new StoredPicture(info, stored.LineList);
        return Latest.Value;
    }

    private Span<byte> Line(int index) => lines.Symbols.Bytes.Slice(index * canvas.LineBytes, canvas.LineBytes);

    private (uint LineList, FrameCrc Crc, int Bytes) Upload(Picture picture, Func<bool> stops)
    {
        // The slot of the picture that is playing must be left alone, and so must that of one that is about to.
        while (held[slot] is { } number && (number == client.Events.Playing?.Number || number == NextPicture - 1))
        {
            slot = (slot + 1) % Slots;
        }

        uint address = (uint)slot * slotBytes;
        held[slot] = NextPicture;
        slot = (slot + 1) % Slots;
        int count = 0;
        crc.Reset();
        int y = 0;
        while (y < canvas.Height)
        {
            if (client.Capabilities.BytesPerSecond != 0 && y > 0)
            {
                stops();
            }

            int drawn = Draw(picture, ref y, runs.AsSpan(count));
            Span<byte> data = client.BeginStore(address, drawn * stride);
            for (int i = 0; i < drawn; i++, count++, address += (uint)stride)
            {
                Span<byte> packed = data.Slice(i * stride, stride);
                packed[^WireFormat.StoreAlignment..].Clear();
                packer.Pack(Line(i), packed);
                runs[count] = runs[count] with { Address = address };
            }

            client.EndStore();
        }

        return (address, crc.Finish(), (count * stride) + StoreList(address, count));
    }

    /// <summary>Stores so many of the runs, and returns their bytes.</summary>
    private int StoreList(uint address, int count)
    {
        // An empty run pads an odd count to the store's alignment.
        runs[count] = default;
        ReadOnlySpan<byte> list = MemoryMarshal.AsBytes(runs.AsSpan(0, count + (count & 1)));
        for (int done = 0; done < list.Length; done += WireFormat.MaxDataBytes)
        {
            int length = Math.Min(WireFormat.MaxDataBytes, list.Length - done);
            list.Slice(done, length).CopyTo(client.BeginStore(address + (uint)done, length));
            client.EndStore();
        }

        return list.Length;
    }

    /// <summary>
    /// Draws as many different lines as a message holds, notes how often each stands in a row, and returns how many.
    /// </summary>
    private int Draw(Picture picture, ref int y, Span<LineRun> repeats)
    {
        int drawn = 0;
        for (; y < canvas.Height; y++)
        {
            if (drawn == 0 || !picture.RepeatsLineAbove(canvas, y))
            {
                // A still picture looks one line beyond a full message, so that a run of equal lines is never cut.
                if (drawn == linesPerMessage && picture.Moves)
                {
                    break;
                }

                picture.Draw(Line(drawn), canvas, NextPicture, y);
                if (drawn == 0 || !Line(drawn).SequenceEqual(Line(drawn - 1)))
                {
                    if (drawn == linesPerMessage)
                    {
                        break;
                    }

                    repeats[drawn++] = default;
                }
            }

            repeats[drawn - 1] = new LineRun(0, repeats[drawn - 1].Repeats + 1);
            crc.Append(Line(drawn - 1));
        }

        return drawn;
    }
}

namespace LinkSim.Protocol.Wire;

// The enums in this folder are the one description of the wire protocol. The tables in
// docs/reference/wire-protocol.md and the gateware's constants are made from them, summaries included;
// WireDescriptionTests fails when either has drifted.

/// <summary>The kinds of message. Those from 80h up go from the board to the host.</summary>
internal enum MessageType : byte
{
    /// <summary>
    /// Nonce, protocol version. Resets the board, its clock and both sequence numbers. Answered by Welcome.
    /// </summary>
    Hello = 0x01,

    /// <summary>First register, then one word for it and for each register after it.</summary>
    Write = 0x02,

    /// <summary>Store address, then data. Done at once, ahead of queued commands. Takes credit.</summary>
    StoreWrite = 0x03,

    /// <summary>Store address, length in bytes. Answered by StoreData.</summary>
    StoreRead = 0x04,

    /// <summary>
    /// Frame id, store address of its line list. It is played from the next frame on, with the video registers as they
    /// are now.
    /// </summary>
    Show = 0x05,

    /// <summary>
    /// Microseconds, WaitCondition bits. Answered by Done when the time is up or any of the conditions holds.
    /// </summary>
    Wait = 0x06,

    /// <summary>Length (1 to 20), 20 bytes. Sends an AUX request. Answered by AuxDone.</summary>
    Aux = 0x07,

    /// <summary>No payload. Answered by Counters.</summary>
    Sample = 0x08,

    /// <summary>No payload. Answered by Credit at once, ahead of queued commands.</summary>
    Ping = 0x09,

    /// <summary>
    /// ProbeActions, which last for 250 us. The board watches its signals and counts its clocks in the last 200 us of
    /// them. Answered by Probed, even if the link's or the memory's clock is dead.
    /// </summary>
    Probe = 0x0A,

    /// <summary>
    /// Nonce, protocol version, link rates (bit n for n x 0.27 Gb/s; bit 0 says that it has TPS4, RateCodes, AwaitLink
    /// and the FailsOn lock entries, bit 1 that it has packets, self refresh, FrameOptions, WaitLines, chunks and
    /// latches, bit 2 that it has Probe and Beacon, and bit 3 that it is fit for nothing else, for want of its memory
    /// or the link's clock), store size, credit window, and the most bytes per second that can reach it (0 if they take
    /// none of its time).
    /// </summary>
    Welcome = 0x81,

    /// <summary>
    /// The StoreWrite data bytes taken since Hello, modulo 2^32. Sent after every quarter of the window.
    /// </summary>
    Credit = 0x82,

    /// <summary>The data asked for.</summary>
    StoreData = 0x83,

    /// <summary>The WaitCondition bits that hold.</summary>
    Done = 0x84,

    /// <summary>Length of the reply (0 if none came), 20 bytes.</summary>
    AuxDone = 0x85,

    /// <summary>
    /// Symbol errors on each of four lanes, VB-IDs seen, those that fit only the other scrambler seed, and a byte for
    /// each lane: its lag (3:0), and whether its last training pattern on the connector came inverted (4). Counts
    /// run from Hello and wrap.
    /// </summary>
    Counters = 0x86,

    /// <summary>A WireError. The message that caused it was dropped, except after a Sequence error.</summary>
    Error = 0x87,

    /// <summary>How many events the board had to drop since the last such message.</summary>
    Lost = 0x88,

    /// <summary>
    /// The ids of the core's and of the board's sources (0 for none). The BoardSignals that the board has, those that
    /// were ever high, and those that were ever low. As half words: the cycles of the link's clock and of the memory's,
    /// in eights. Then the edges on AUX.
    /// </summary>
    Probed = 0x89,

    /// <summary>Event: the Pins at the panel, after any change.</summary>
    Pins = 0x90,

    /// <summary>Event: the sink heard a request. Length, 20 bytes. The time is that of its end.</summary>
    AuxRequest = 0x91,

    /// <summary>Event: the sink replied. Length, 20 bytes. The time is that of its end.</summary>
    AuxReply = 0x92,

    /// <summary>Event: the SinkStatus, after any change.</summary>
    Status = 0x93,

    /// <summary>Event: Link, Drive and Pattern, after a write to any of them.</summary>
    Transmitter = 0x94,

    /// <summary>Event: the id of the frame that the framer has begun. A repeated frame has the same id again.</summary>
    FrameSent = 0x95,

    /// <summary>Event: the 36 bytes of an MSA that the sink received, in one-lane order.</summary>
    Attributes = 0x96,

    /// <summary>
    /// Event: a frame has ended. As half words: CRC of R, G and B, FrameFlags, active lines, total lines. Then total
    /// symbols, and data bytes per lane in the first line. Totals run from the end of the frame before, and are 0
    /// without one.
    /// </summary>
    FrameReceived = 0x97,

    /// <summary>
    /// Event: a secondary packet has ended. As half words: the bytes of its payload (16 to 128), and PacketFaults. Then
    /// HB0 to HB3, and the payload. A packet is a lone SS outside an active line, data of a packet's length, and SE.
    /// </summary>
    Packet = 0x98,

    /// <summary>
    /// 00000000h, FFFFFFFFh, AAAAAAAAh, CCCCCCCCh, F0F0F0F0h, FF00FF00h, FFFF0000h, from which a host can tell a bad
    /// line of the bus. After a Damaged error it comes whenever the board has had no command for a third of a
    /// millisecond, until one arrives intact.
    /// </summary>
    Beacon = 0x99,
}

/// <summary>Why a board refused a message.</summary>
internal enum WireError : uint
{
    /// <summary>Words were skipped: a bad header or checksum. Reported once for each run of damage.</summary>
    Damaged = 1,

    /// <summary>A sequence number was not the next one.</summary>
    Sequence = 2,

    /// <summary>The type is unknown, or the length is wrong for it.</summary>
    Malformed = 3,

    /// <summary>An address or length lies outside its range.</summary>
    Range = 4,

    /// <summary>
    /// The board's memory did not bring a line in time, so the frame being sent is spoiled. No message was refused.
    /// </summary>
    Underrun = 5,
}

/// <summary>What can end a wait early.</summary>
[Flags]
internal enum WaitCondition : uint
{
    /// <summary>Only the time.</summary>
    None = 0,

    /// <summary>HPD is high.</summary>
    HpdHigh = 1,

    /// <summary>HPD is low.</summary>
    HpdLow = 2,

    /// <summary>The framer has begun the last frame shown, and no longer reads the one before it.</summary>
    FrameTaken = 4,

    /// <summary>The framer is not playing a frame.</summary>
    VideoStopped = 8,
}

/// <summary>The panel's pins. Each rail is two comparators.</summary>
[Flags]
internal enum Pins : uint
{
    /// <summary>All low.</summary>
    None = 0,

    /// <summary>VCCS is above 10 %.</summary>
    Vccs10 = 0x001,

    /// <summary>VCCS is above 90 %. The sink is powered while this is set.</summary>
    Vccs90 = 0x002,

    /// <summary>LED_VCCS is above 10 %.</summary>
    LedVccs10 = 0x004,

    /// <summary>LED_VCCS is above 90 %.</summary>
    LedVccs90 = 0x008,

    /// <summary>LED_EN.</summary>
    LedEn = 0x010,

    /// <summary>LED_PWM. In the register it runs the generator; in the event it is the level.</summary>
    LedPwm = 0x020,

    /// <summary>BIST_EN.</summary>
    BistEn = 0x040,

    /// <summary>CABC_EN.</summary>
    CabcEn = 0x080,

    /// <summary>HPD, which the sink drives.</summary>
    Hpd = 0x100,
}

/// <summary>The sink's state. Bits 15:0 are DPCD 202h and 203h.</summary>
[Flags]
internal enum SinkStatus : uint
{
    /// <summary>Nothing locked and nothing shown.</summary>
    None = 0,

    /// <summary>The lanes are aligned.</summary>
    Aligned = 0x10000,

    /// <summary>Valid video is arriving.</summary>
    VideoValid = 0x20000,

    /// <summary>The panel shows its own black.</summary>
    ShowsBlack = 0x40000,

    /// <summary>The panel shows the video.</summary>
    ShowsVideo = 0x80000,

    /// <summary>The panel shows its self test, for BIST_EN or DPCD 10Ah bit 7.</summary>
    ShowsSelfTest = 0x100000,

    /// <summary>CABC_EN is high on a panel that has it.</summary>
    CabcOn = 0x200000,

    /// <summary>LED_VCCS is up, and the backlight is enabled by LED_EN or by DPCD 720h bit 0.</summary>
    BacklightOn = 0x400000,

    /// <summary>The panel shows the frame in its own buffer.</summary>
    ShowsBuffer = 0x800000,

    /// <summary>Three bits: the state of self refresh, as in DPCD 2008h.</summary>
    SelfRefreshState = 0x7000000,

    /// <summary>Four bits: DPCD 2006h bits 2:0, and above them 200Bh bit 0.</summary>
    SelfRefreshErrors = 0x78000000,
}

/// <summary>About a received frame.</summary>
[Flags]
internal enum FrameFlags : ushort
{
    /// <summary>It is compressed, or no usable MSA came before it, so it has no CRC.</summary>
    None = 0,

    /// <summary>It was unpacked, and its CRC is valid.</summary>
    Decoded = 0x01,

    /// <summary>Its lines were not all of one length.</summary>
    Ragged = 0x02,

    /// <summary>It ended with enhanced framing.</summary>
    Enhanced = 0x04,

    /// <summary>It was kept in the store.</summary>
    Captured = 0x08,

    /// <summary>It was kept at CaptureSecond, not CaptureFirst.</summary>
    SecondBuffer = 0x10,

    /// <summary>It had a usable MSA, and VB-ID bit 6 before its first line. It is video with DPCD 160h bit 0.</summary>
    Compressed = 0x20,

    /// <summary>It went into the panel's own buffer, and so was not Captured.</summary>
    Buffered = 0x40,

    /// <summary>Eight bits: the EOC symbols in a compressed frame's first line. Any other count is Ragged.</summary>
    Chunks = 0xFF00,
}

/// <summary>What is wrong with a secondary packet. The sink repairs nothing, and acts on no such packet.</summary>
[Flags]
internal enum PacketFaults : ushort
{
    /// <summary>It is intact.</summary>
    None = 0,

    /// <summary>A byte of the header does not match its parity.</summary>
    Header = 1,

    /// <summary>Four bytes of the payload do not match their parity.</summary>
    Payload = 2,
}

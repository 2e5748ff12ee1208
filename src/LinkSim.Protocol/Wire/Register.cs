namespace LinkSim.Protocol.Wire;

/// <summary>The board's registers and tables, a word to an address. All are write-only and 0 after Hello.</summary>
internal enum Register : uint
{
    /// <summary>The Pins that the source drives.</summary>
    Pins = 0x00,

    /// <summary>The high time of LED_PWM, in units of 10 ns.</summary>
    PwmHigh = 0x01,

    /// <summary>The low time of LED_PWM, in units of 10 ns. With 0 it stays high.</summary>
    PwmLow = 0x02,

    /// <summary>
    /// Bits 4:0 rate in 0.27 Gb/s (0 is off), 10:8 lanes, 12 enhanced framing, 13 ASSR. A write restarts the
    /// transmitter and forgets the frame shown.
    /// </summary>
    Link = 0x03,

    /// <summary>A byte for each lane: bits 1:0 swing, 4:3 pre-emphasis.</summary>
    Drive = 0x04,

    /// <summary>
    /// The LinkPattern. Training begins and ends at once; video begins after an idle period and ends after a frame.
    /// </summary>
    Pattern = 0x05,

    /// <summary>How many microseconds the AUX master waits for a reply to begin (bits 15:0).</summary>
    AuxTimeout = 0x06,

    /// <summary>
    /// A byte for each lane of the sink. Bits 1:0 XOR its number give the connector's lane that feeds it, and bit 3
    /// inverts it. Write it before SinkOptions chooses the connector.
    /// </summary>
    ConnectorWiring = 0x07,

    /// <summary>Whole words of four symbols in a line, up to 16383.</summary>
    LineWords = 0x10,

    /// <summary>The rest of a line's length, in 2^-32 words.</summary>
    LineFraction = 0x11,

    /// <summary>Symbols from BE to BS.</summary>
    ActiveSymbols = 0x12,

    /// <summary>Mean data symbols in a transfer unit of 64, in 2^-16.</summary>
    UnitData = 0x13,

    /// <summary>Bytes in a stored line, up to 30720.</summary>
    LineBytes = 0x14,

    /// <summary>Active lines, up to 8192.</summary>
    ActiveLines = 0x15,

    /// <summary>Blanking lines, 1 to 65535.</summary>
    BlankLines = 0x16,

    /// <summary>Nine words: the MSA in one-lane order.</summary>
    Attributes = 0x17,

    /// <summary>
    /// A byte for each lane of the sink. Bits 1:0 XOR its number give the lane that feeds it; bit 2 cuts it, bit 3
    /// inverts it, bits 7:4 delay it by so many symbols.
    /// </summary>
    Wiring = 0x20,

    /// <summary>The id of the frame in which to flip bits.</summary>
    FlipFrame = 0x21,

    /// <summary>The symbol to damage, counted from the start of that frame.</summary>
    FlipSymbol = 0x22,

    /// <summary>Bits 9:0 are flipped, once, in the code group of the lane in bits 17:16. A write arms it.</summary>
    FlipBits = 0x23,

    /// <summary>
    /// Two words, a byte for each entry of the eDP rate table: its rate in 0.27 Gb/s (bits 4:0). While DPCD 100h is 0,
    /// the sink expects the entry that 115h names.
    /// </summary>
    RateCodes = 0x24,

    /// <summary>FrameOptions. This and the next four are video registers too, which Show takes.</summary>
    FrameOptions = 0x26,

    /// <summary>
    /// The most blanking lines that follow a frame while video is on and no new frame has been shown (bits 15:0).
    /// </summary>
    WaitLines = 0x27,

    /// <summary>
    /// For a compressed stream, which sets VB-ID bit 6: every so many data symbols of a line, the last is sent as EOC
    /// (bits 15:0, at least 4). Otherwise 0.
    /// </summary>
    ChunkSymbols = 0x28,

    /// <summary>For each of four packets, a byte: symbol times between SS and SE (up to 254), or 0 if none.</summary>
    PacketLengths = 0x29,

    /// <summary>
    /// Bits 15:0: the blanking line of packet 0, from 1; packet n is n lines later, where transfer units would be. One
    /// beyond BlankLines, or longer than ActiveSymbols, is not sent. Bits 17:16: their bank of PacketTable.
    /// </summary>
    PacketPlace = 0x2A,

    /// <summary>Store address of the panel's own buffer, for self refresh.</summary>
    BufferAddress = 0x2B,

    /// <summary>As CaptureStride, for that buffer.</summary>
    BufferStride = 0x2C,

    /// <summary>The lines of that buffer (bits 15:0). With 0 the sink has no self refresh.</summary>
    BufferLines = 0x2D,

    /// <summary>
    /// Bits 15:0: microseconds by which an entry's packet must lead its frame. Bits 19:16: frames that an exit takes.
    /// </summary>
    SelfRefreshTiming = 0x2E,

    /// <summary>SelfRefreshFaults (7:0), and the LatchCondition under which they apply (23:16).</summary>
    SelfRefreshFaults = 0x2F,

    /// <summary>SinkOptions.</summary>
    SinkOptions = 0x30,

    /// <summary>t2: microseconds from power to the panel's own black.</summary>
    BlackDelay = 0x31,

    /// <summary>t3: microseconds from power to HPD and AUX.</summary>
    HpdDelay = 0x32,

    /// <summary>t7: microseconds from valid video to showing it.</summary>
    VideoDelay = 0x33,

    /// <summary>Microseconds for which a sleeping sink ignores AUX after the first request.</summary>
    WakeDelay = 0x34,

    /// <summary>Microseconds from the end of a request to the start of its reply (bits 15:0).</summary>
    ReplyDelay = 0x35,

    /// <summary>Bytes in the EDID, up to 4096. With 0, its I2C address is not acknowledged.</summary>
    EdidLength = 0x36,

    /// <summary>Store address of the first capture buffer.</summary>
    CaptureFirst = 0x37,

    /// <summary>Store address of the second. Whole frames go to the two in turn.</summary>
    CaptureSecond = 0x38,

    /// <summary>Bytes from one captured line to the next, a multiple of 16 up to 32768. Longer lines are cut.</summary>
    CaptureStride = 0x39,

    /// <summary>The most lines to keep of a frame. With 0, frames that begin from now on are not kept.</summary>
    CaptureLines = 0x3A,

    /// <summary>Seeds the bit errors that the lock table asks for.</summary>
    ErrorSeed = 0x3B,

    /// <summary>
    /// 4096 words, for DPCD 0000h-07FFh and 2000h-27FFh: bits 7:0 value at power-on, 15:8 writable bits, 23:16 bits
    /// cleared by writing 1.
    /// </summary>
    DpcdTable = 0x1000,

    /// <summary>
    /// 2048 LockEntry words, by rate x 64 + lane x 16 + pre-emphasis x 4 + swing. Write it before the link starts.
    /// </summary>
    LockTable = 0x2000,

    /// <summary>
    /// 16 entries of 4 words. 0: first address (19:0), AuxFaultKinds (23:20), AuxFaultAction (26:24). 1: last address
    /// (19:0), value (27:20). 2: matches to let by (15:0), then to hit (31:16; 0 for all). 3: matches after which the
    /// count starts again (15:0; 0 for never), and the LatchCondition without which nothing matches (23:16). Counts
    /// start at power-on, and the first entry that hits acts.
    /// </summary>
    AuxFaultTable = 0x2800,

    /// <summary>
    /// 128 steps of 2 words, taken in order from each power-on. 0: microseconds to wait first. 1: ScriptAction (30:28),
    /// index in DpcdTable (19:8), value (7:0).
    /// </summary>
    ScriptTable = 0x2900,

    /// <summary>
    /// 8 latches of 4 words, the sink's memory. 0: DPCD address (19:0), the native AuxFaultKinds that start it (21:20),
    /// started by power-on (24). 1: mask (7:0) and value (15:8) that a byte written must match, and the LatchCondition
    /// for an access to count (23:16). 2: microseconds (23:0). A latch is clear at power-on and at each start, and set
    /// that long after the start.
    /// </summary>
    LatchTable = 0x2A00,

    /// <summary>1024 words of EDID.</summary>
    EdidTable = 0x3000,

    /// <summary>
    /// 3 banks of 4 packets of 256 words. Word n is what the lanes carry n symbols after the SS, lane 0 lowest. Hello
    /// need not clear it.
    /// </summary>
    PacketTable = 0x3400,
}

/// <summary>Where the sink listens, and how.</summary>
[Flags]
internal enum SinkOptions : uint
{
    /// <summary>The board's own source feeds it.</summary>
    None = 0,

    /// <summary>The main link comes from the connector.</summary>
    ConnectorLink = 0x01,

    /// <summary>AUX and HPD are the connector's. The board's own AUX master is then not answered.</summary>
    ConnectorAux = 0x02,

    /// <summary>The rails and the other pins are the connector's.</summary>
    ConnectorPins = 0x04,

    /// <summary>Video is taken even on lanes that were never trained, as a recording needs.</summary>
    Untrained = 0x08,

    /// <summary>The panel has a BIST_EN pin.</summary>
    HasBist = 0x10,

    /// <summary>The panel has a CABC_EN pin.</summary>
    HasCabc = 0x20,

    /// <summary>
    /// The lanes are two links (MSO). The MSA and packets are read from the first, and a line has twice its width.
    /// </summary>
    TwoSegments = 0x40,

    /// <summary>The same for four. A link has at least one lane.</summary>
    FourSegments = 0x80,
}

/// <summary>How a frame is played.</summary>
[Flags]
internal enum FrameOptions : uint
{
    /// <summary>On one link, and again until another is shown.</summary>
    None = 0,

    /// <summary>It is not repeated: the idle pattern follows, until another is shown.</summary>
    Once = 1,

    /// <summary>
    /// The lanes are two links (MSO), each with the VB-ID copies and the MSA of a link of its own width. A link has at
    /// least one lane.
    /// </summary>
    TwoSegments = 2,

    /// <summary>The same for four.</summary>
    FourSegments = 4,
}

/// <summary>
/// What a lane can reach at one rate and drive level. Bits 7:4 are its request, as in DPCD 206h. Each 40 bits have one
/// flipped with probability (bits 23:8) x 2^((bits 28:24) - 32).
/// </summary>
[Flags]
internal enum LockEntry : uint
{
    /// <summary>Nothing locks.</summary>
    None = 0,

    /// <summary>TPS1 gives clock recovery.</summary>
    ClockRecovery = 1,

    /// <summary>TPS2, TPS3 or TPS4 then gives equalisation.</summary>
    Equalisation = 2,

    /// <summary>TPS2, TPS3 or TPS4 then gives symbol lock.</summary>
    SymbolLock = 4,

    /// <summary>Clock recovery is lost while DPCD 102h names TPS2.</summary>
    FailsOnTps2 = 0x20000000,

    /// <summary>The same for TPS3.</summary>
    FailsOnTps3 = 0x40000000,

    /// <summary>The same for TPS4.</summary>
    FailsOnTps4 = 0x80000000,
}

namespace LinkSim.Protocol.Dpcd;

/// <summary>The DPCD addresses that the source and the sink act on. <see cref="DpcdMap"/> describes them all.</summary>
internal static class DpcdAddress
{
    public const int Revision = 0x000;
    public const int MaxLinkRate = 0x001;
    public const int MaxLaneCount = 0x002;
    public const int MaxDownspread = 0x003;
    public const int EdpConfigurationCap = 0x00D;
    public const int TrainingInterval = 0x00E;
    public const int SupportedRates = 0x010;
    public const int DscSupport = 0x060;
    public const int PsrSupport = 0x070;
    public const int LinkBwSet = 0x100;
    public const int LaneCountSet = 0x101;
    public const int TrainingPattern = 0x102;
    public const int TrainingLane0Set = 0x103;
    public const int DownspreadCtrl = 0x107;
    public const int EdpConfigurationSet = 0x10A;
    public const int LinkRateSet = 0x115;
    public const int DscEnable = 0x160;
    public const int SinkCount = 0x200;
    public const int IrqVector = 0x201;
    public const int Lane01Status = 0x202;
    public const int Lane23Status = 0x203;
    public const int LaneAlignStatus = 0x204;
    public const int SinkStatus = 0x205;
    public const int AdjustRequest01 = 0x206;
    public const int AdjustRequest23 = 0x207;
    public const int SymbolErrorCount = 0x210;
    public const int TestRequest = 0x218;
    public const int TestLinkRate = 0x219;
    public const int TestLaneCount = 0x220;
    public const int TestPattern = 0x221;
    public const int TestCrc = 0x240;
    public const int TestSinkMisc = 0x246;
    public const int TestResponse = 0x260;
    public const int TestEdidChecksum = 0x261;
    public const int TestSink = 0x270;
    public const int SetPower = 0x600;
    public const int EdpRevision = 0x700;
    public const int EdpGeneralCap = 0x701;
    public const int BacklightCap = 0x702;
    public const int DisplayControl = 0x720;
    public const int BacklightMode = 0x721;
    public const int MsoLinks = 0x7A4;
    public const int SinkCountEsi = 0x2002;
    public const int Lane01StatusEsi = 0x200C;
    public const int ExtendedCapabilities = 0x2200;
}

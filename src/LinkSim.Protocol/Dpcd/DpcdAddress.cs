using LinkSim.Protocol.Dpcd;

namespace LinkSim;

/// <summary>The DPCD registers that a source acts on. <see cref="Parse"/> knows many more.</summary>
public static class DpcdAddress
{
    /// <summary>000h, DPCD_REV.</summary>
    public const int Revision = 0x000;

    /// <summary>001h, MAX_LINK_RATE.</summary>
    public const int MaxLinkRate = 0x001;

    /// <summary>002h, MAX_LANE_COUNT.</summary>
    public const int MaxLaneCount = 0x002;

    /// <summary>003h, MAX_DOWNSPREAD.</summary>
    public const int MaxDownspread = 0x003;

    /// <summary>00Dh, EDP_CONFIGURATION_CAP.</summary>
    public const int EdpConfigurationCap = 0x00D;

    /// <summary>00Eh, TRAINING_AUX_RD_INTERVAL.</summary>
    public const int TrainingInterval = 0x00E;

    /// <summary>010h, SUPPORTED_LINK_RATES.</summary>
    public const int SupportedRates = 0x010;

    /// <summary>060h, DSC_SUPPORT.</summary>
    public const int DscSupport = 0x060;

    /// <summary>070h, PSR_SUPPORT.</summary>
    public const int PsrSupport = 0x070;

    /// <summary>100h, LINK_BW_SET.</summary>
    public const int LinkBwSet = 0x100;

    /// <summary>101h, LANE_COUNT_SET.</summary>
    public const int LaneCountSet = 0x101;

    /// <summary>102h, TRAINING_PATTERN_SET.</summary>
    public const int TrainingPattern = 0x102;

    /// <summary>103h, TRAINING_LANE0_SET. Those of the other lanes follow.</summary>
    public const int TrainingLane0Set = 0x103;

    /// <summary>107h, DOWNSPREAD_CTRL.</summary>
    public const int DownspreadCtrl = 0x107;

    /// <summary>10Ah, EDP_CONFIGURATION_SET.</summary>
    public const int EdpConfigurationSet = 0x10A;

    /// <summary>115h, LINK_RATE_SET.</summary>
    public const int LinkRateSet = 0x115;

    /// <summary>160h, DSC_ENABLE.</summary>
    public const int DscEnable = 0x160;

    /// <summary>200h, SINK_COUNT.</summary>
    public const int SinkCount = 0x200;

    /// <summary>201h, DEVICE_SERVICE_IRQ_VECTOR.</summary>
    public const int IrqVector = 0x201;

    /// <summary>202h, LANE0_1_STATUS.</summary>
    public const int Lane01Status = 0x202;

    /// <summary>203h, LANE2_3_STATUS.</summary>
    public const int Lane23Status = 0x203;

    /// <summary>204h, LANE_ALIGN_STATUS_UPDATED.</summary>
    public const int LaneAlignStatus = 0x204;

    /// <summary>205h, SINK_STATUS.</summary>
    public const int SinkStatus = 0x205;

    /// <summary>206h, ADJUST_REQUEST_LANE0_1.</summary>
    public const int AdjustRequest01 = 0x206;

    /// <summary>207h, ADJUST_REQUEST_LANE2_3.</summary>
    public const int AdjustRequest23 = 0x207;

    /// <summary>210h, SYMBOL_ERROR_COUNT_LANE0, of two bytes. Those of the other lanes follow.</summary>
    public const int SymbolErrorCount = 0x210;

    /// <summary>218h, TEST_REQUEST.</summary>
    public const int TestRequest = 0x218;

    /// <summary>219h, TEST_LINK_RATE.</summary>
    public const int TestLinkRate = 0x219;

    /// <summary>220h, TEST_LANE_COUNT.</summary>
    public const int TestLaneCount = 0x220;

    /// <summary>221h, TEST_PATTERN.</summary>
    public const int TestPattern = 0x221;

    /// <summary>240h, TEST_CRC_R_CR.</summary>
    public const int TestCrc = 0x240;

    /// <summary>246h, TEST_SINK_MISC.</summary>
    public const int TestSinkMisc = 0x246;

    /// <summary>260h, TEST_RESPONSE.</summary>
    public const int TestResponse = 0x260;

    /// <summary>261h, TEST_EDID_CHECKSUM.</summary>
    public const int TestEdidChecksum = 0x261;

    /// <summary>270h, TEST_SINK.</summary>
    public const int TestSink = 0x270;

    /// <summary>600h, SET_POWER.</summary>
    public const int SetPower = 0x600;

    /// <summary>700h, EDP_DPCD_REV.</summary>
    public const int EdpRevision = 0x700;

    /// <summary>701h, EDP_GENERAL_CAP_1.</summary>
    public const int EdpGeneralCap = 0x701;

    /// <summary>702h, EDP_BACKLIGHT_ADJUSTMENT_CAP.</summary>
    public const int BacklightCap = 0x702;

    /// <summary>720h, EDP_DISPLAY_CONTROL_REGISTER.</summary>
    public const int DisplayControl = 0x720;

    /// <summary>721h, EDP_BACKLIGHT_MODE_SET_REGISTER.</summary>
    public const int BacklightMode = 0x721;

    /// <summary>7A4h, EDP_MSO_LINK_CAPABILITIES.</summary>
    public const int MsoLinks = 0x7A4;

    /// <summary>2002h, SINK_COUNT_ESI.</summary>
    public const int SinkCountEsi = 0x2002;

    /// <summary>200Ch, LANE0_1_STATUS_ESI.</summary>
    public const int Lane01StatusEsi = 0x200C;

    /// <summary>2200h, DP13_DPCD_REV, the start of the extended capabilities.</summary>
    public const int ExtendedCapabilities = 0x2200;

    /// <summary>A register by its name, such as <c>LANE0_1_STATUS</c>, or by its address in hex.</summary>
    /// <exception cref="InputException">It is neither.</exception>
    public static int Parse(string nameOrAddress)
    {
        ArgumentNullException.ThrowIfNull(nameOrAddress);
        return DpcdMap.ParseAddress(nameOrAddress);
    }

    /// <summary>The name of the register at an address, or null if LinkSim knows none there.</summary>
    public static string? NameOf(int address) => DpcdMap.At(address)?.Name;
}

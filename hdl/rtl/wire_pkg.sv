// Generated from src/LinkSim.Protocol/Wire by WireDescriptionTests. See docs/reference/wire-protocol.md.
/* verilator lint_off UNUSEDPARAM */
package wire_pkg;
    localparam [15:0] SYNC = 16'h534C;
    localparam VERSION = 1;
    localparam MAX_PAYLOAD_WORDS = 8194;
    localparam WINDOW_BYTES = 262144;

    localparam [7:0] MESSAGE_TYPE_HELLO = 8'h01;
    localparam [7:0] MESSAGE_TYPE_WRITE = 8'h02;
    localparam [7:0] MESSAGE_TYPE_STORE_WRITE = 8'h03;
    localparam [7:0] MESSAGE_TYPE_STORE_READ = 8'h04;
    localparam [7:0] MESSAGE_TYPE_SHOW = 8'h05;
    localparam [7:0] MESSAGE_TYPE_WAIT = 8'h06;
    localparam [7:0] MESSAGE_TYPE_AUX = 8'h07;
    localparam [7:0] MESSAGE_TYPE_SAMPLE = 8'h08;
    localparam [7:0] MESSAGE_TYPE_PING = 8'h09;
    localparam [7:0] MESSAGE_TYPE_PROBE = 8'h0A;
    localparam [7:0] MESSAGE_TYPE_WELCOME = 8'h81;
    localparam [7:0] MESSAGE_TYPE_CREDIT = 8'h82;
    localparam [7:0] MESSAGE_TYPE_STORE_DATA = 8'h83;
    localparam [7:0] MESSAGE_TYPE_DONE = 8'h84;
    localparam [7:0] MESSAGE_TYPE_AUX_DONE = 8'h85;
    localparam [7:0] MESSAGE_TYPE_COUNTERS = 8'h86;
    localparam [7:0] MESSAGE_TYPE_ERROR = 8'h87;
    localparam [7:0] MESSAGE_TYPE_LOST = 8'h88;
    localparam [7:0] MESSAGE_TYPE_PROBED = 8'h89;
    localparam [7:0] MESSAGE_TYPE_PINS = 8'h90;
    localparam [7:0] MESSAGE_TYPE_AUX_REQUEST = 8'h91;
    localparam [7:0] MESSAGE_TYPE_AUX_REPLY = 8'h92;
    localparam [7:0] MESSAGE_TYPE_STATUS = 8'h93;
    localparam [7:0] MESSAGE_TYPE_TRANSMITTER = 8'h94;
    localparam [7:0] MESSAGE_TYPE_FRAME_SENT = 8'h95;
    localparam [7:0] MESSAGE_TYPE_ATTRIBUTES = 8'h96;
    localparam [7:0] MESSAGE_TYPE_FRAME_RECEIVED = 8'h97;
    localparam [7:0] MESSAGE_TYPE_PACKET = 8'h98;
    localparam [7:0] MESSAGE_TYPE_BEACON = 8'h99;

    localparam [31:0] REGISTER_PINS = 32'h00;
    localparam [31:0] REGISTER_PWM_HIGH = 32'h01;
    localparam [31:0] REGISTER_PWM_LOW = 32'h02;
    localparam [31:0] REGISTER_LINK = 32'h03;
    localparam [31:0] REGISTER_DRIVE = 32'h04;
    localparam [31:0] REGISTER_PATTERN = 32'h05;
    localparam [31:0] REGISTER_AUX_TIMEOUT = 32'h06;
    localparam [31:0] REGISTER_CONNECTOR_WIRING = 32'h07;
    localparam [31:0] REGISTER_LINE_WORDS = 32'h10;
    localparam [31:0] REGISTER_LINE_FRACTION = 32'h11;
    localparam [31:0] REGISTER_ACTIVE_SYMBOLS = 32'h12;
    localparam [31:0] REGISTER_UNIT_DATA = 32'h13;
    localparam [31:0] REGISTER_LINE_BYTES = 32'h14;
    localparam [31:0] REGISTER_ACTIVE_LINES = 32'h15;
    localparam [31:0] REGISTER_BLANK_LINES = 32'h16;
    localparam [31:0] REGISTER_ATTRIBUTES = 32'h17;
    localparam [31:0] REGISTER_WIRING = 32'h20;
    localparam [31:0] REGISTER_FLIP_FRAME = 32'h21;
    localparam [31:0] REGISTER_FLIP_SYMBOL = 32'h22;
    localparam [31:0] REGISTER_FLIP_BITS = 32'h23;
    localparam [31:0] REGISTER_RATE_CODES = 32'h24;
    localparam [31:0] REGISTER_FRAME_OPTIONS = 32'h26;
    localparam [31:0] REGISTER_WAIT_LINES = 32'h27;
    localparam [31:0] REGISTER_CHUNK_SYMBOLS = 32'h28;
    localparam [31:0] REGISTER_PACKET_LENGTHS = 32'h29;
    localparam [31:0] REGISTER_PACKET_PLACE = 32'h2A;
    localparam [31:0] REGISTER_BUFFER_ADDRESS = 32'h2B;
    localparam [31:0] REGISTER_BUFFER_STRIDE = 32'h2C;
    localparam [31:0] REGISTER_BUFFER_LINES = 32'h2D;
    localparam [31:0] REGISTER_SELF_REFRESH_TIMING = 32'h2E;
    localparam [31:0] REGISTER_SELF_REFRESH_FAULTS = 32'h2F;
    localparam [31:0] REGISTER_SINK_OPTIONS = 32'h30;
    localparam [31:0] REGISTER_BLACK_DELAY = 32'h31;
    localparam [31:0] REGISTER_HPD_DELAY = 32'h32;
    localparam [31:0] REGISTER_VIDEO_DELAY = 32'h33;
    localparam [31:0] REGISTER_WAKE_DELAY = 32'h34;
    localparam [31:0] REGISTER_REPLY_DELAY = 32'h35;
    localparam [31:0] REGISTER_EDID_LENGTH = 32'h36;
    localparam [31:0] REGISTER_CAPTURE_FIRST = 32'h37;
    localparam [31:0] REGISTER_CAPTURE_SECOND = 32'h38;
    localparam [31:0] REGISTER_CAPTURE_STRIDE = 32'h39;
    localparam [31:0] REGISTER_CAPTURE_LINES = 32'h3A;
    localparam [31:0] REGISTER_ERROR_SEED = 32'h3B;
    localparam [31:0] REGISTER_DPCD_TABLE = 32'h1000;
    localparam [31:0] REGISTER_LOCK_TABLE = 32'h2000;
    localparam [31:0] REGISTER_AUX_FAULT_TABLE = 32'h2800;
    localparam [31:0] REGISTER_SCRIPT_TABLE = 32'h2900;
    localparam [31:0] REGISTER_LATCH_TABLE = 32'h2A00;
    localparam [31:0] REGISTER_EDID_TABLE = 32'h3000;
    localparam [31:0] REGISTER_PACKET_TABLE = 32'h3400;

    localparam [31:0] WIRE_ERROR_DAMAGED = 32'h01;
    localparam [31:0] WIRE_ERROR_SEQUENCE = 32'h02;
    localparam [31:0] WIRE_ERROR_MALFORMED = 32'h03;
    localparam [31:0] WIRE_ERROR_RANGE = 32'h04;
    localparam [31:0] WIRE_ERROR_UNDERRUN = 32'h05;

    localparam [31:0] WAIT_CONDITION_NONE = 32'h00;
    localparam [31:0] WAIT_CONDITION_HPD_HIGH = 32'h01;
    localparam [31:0] WAIT_CONDITION_HPD_LOW = 32'h02;
    localparam [31:0] WAIT_CONDITION_FRAME_TAKEN = 32'h04;
    localparam [31:0] WAIT_CONDITION_VIDEO_STOPPED = 32'h08;

    localparam [31:0] PINS_NONE = 32'h00;
    localparam [31:0] PINS_VCCS10 = 32'h01;
    localparam [31:0] PINS_VCCS90 = 32'h02;
    localparam [31:0] PINS_LED_VCCS10 = 32'h04;
    localparam [31:0] PINS_LED_VCCS90 = 32'h08;
    localparam [31:0] PINS_LED_EN = 32'h10;
    localparam [31:0] PINS_LED_PWM = 32'h20;
    localparam [31:0] PINS_BIST_EN = 32'h40;
    localparam [31:0] PINS_CABC_EN = 32'h80;
    localparam [31:0] PINS_HPD = 32'h100;

    localparam [31:0] LINK_PATTERN_IDLE = 32'h00;
    localparam [31:0] LINK_PATTERN_TPS1 = 32'h01;
    localparam [31:0] LINK_PATTERN_TPS2 = 32'h02;
    localparam [31:0] LINK_PATTERN_TPS3 = 32'h03;
    localparam [31:0] LINK_PATTERN_TPS4 = 32'h07;
    localparam [31:0] LINK_PATTERN_VIDEO = 32'h08;

    localparam [31:0] SINK_OPTIONS_NONE = 32'h00;
    localparam [31:0] SINK_OPTIONS_CONNECTOR_LINK = 32'h01;
    localparam [31:0] SINK_OPTIONS_CONNECTOR_AUX = 32'h02;
    localparam [31:0] SINK_OPTIONS_CONNECTOR_PINS = 32'h04;
    localparam [31:0] SINK_OPTIONS_UNTRAINED = 32'h08;
    localparam [31:0] SINK_OPTIONS_HAS_BIST = 32'h10;
    localparam [31:0] SINK_OPTIONS_HAS_CABC = 32'h20;
    localparam [31:0] SINK_OPTIONS_TWO_SEGMENTS = 32'h40;
    localparam [31:0] SINK_OPTIONS_FOUR_SEGMENTS = 32'h80;

    localparam [31:0] LOCK_ENTRY_NONE = 32'h00;
    localparam [31:0] LOCK_ENTRY_CLOCK_RECOVERY = 32'h01;
    localparam [31:0] LOCK_ENTRY_EQUALISATION = 32'h02;
    localparam [31:0] LOCK_ENTRY_SYMBOL_LOCK = 32'h04;
    localparam [31:0] LOCK_ENTRY_FAILS_ON_TPS2 = 32'h20000000;
    localparam [31:0] LOCK_ENTRY_FAILS_ON_TPS3 = 32'h40000000;
    localparam [31:0] LOCK_ENTRY_FAILS_ON_TPS4 = 32'h80000000;

    localparam [31:0] SINK_STATUS_NONE = 32'h00;
    localparam [31:0] SINK_STATUS_ALIGNED = 32'h10000;
    localparam [31:0] SINK_STATUS_VIDEO_VALID = 32'h20000;
    localparam [31:0] SINK_STATUS_SHOWS_BLACK = 32'h40000;
    localparam [31:0] SINK_STATUS_SHOWS_VIDEO = 32'h80000;
    localparam [31:0] SINK_STATUS_SHOWS_SELF_TEST = 32'h100000;
    localparam [31:0] SINK_STATUS_CABC_ON = 32'h200000;
    localparam [31:0] SINK_STATUS_BACKLIGHT_ON = 32'h400000;
    localparam [31:0] SINK_STATUS_SHOWS_BUFFER = 32'h800000;
    localparam [31:0] SINK_STATUS_SELF_REFRESH_STATE = 32'h7000000;
    localparam [31:0] SINK_STATUS_SELF_REFRESH_ERRORS = 32'h78000000;

    localparam [31:0] FRAME_FLAGS_NONE = 32'h00;
    localparam [31:0] FRAME_FLAGS_DECODED = 32'h01;
    localparam [31:0] FRAME_FLAGS_RAGGED = 32'h02;
    localparam [31:0] FRAME_FLAGS_ENHANCED = 32'h04;
    localparam [31:0] FRAME_FLAGS_CAPTURED = 32'h08;
    localparam [31:0] FRAME_FLAGS_SECOND_BUFFER = 32'h10;
    localparam [31:0] FRAME_FLAGS_COMPRESSED = 32'h20;
    localparam [31:0] FRAME_FLAGS_BUFFERED = 32'h40;
    localparam [31:0] FRAME_FLAGS_CHUNKS = 32'hFF00;

    localparam [31:0] AUX_FAULT_KINDS_NONE = 32'h00;
    localparam [31:0] AUX_FAULT_KINDS_NATIVE_READ = 32'h01;
    localparam [31:0] AUX_FAULT_KINDS_NATIVE_WRITE = 32'h02;
    localparam [31:0] AUX_FAULT_KINDS_I2C_READ = 32'h04;
    localparam [31:0] AUX_FAULT_KINDS_I2C_WRITE = 32'h08;

    localparam [31:0] AUX_FAULT_ACTION_NONE = 32'h00;
    localparam [31:0] AUX_FAULT_ACTION_SILENCE = 32'h01;
    localparam [31:0] AUX_FAULT_ACTION_REPLY = 32'h02;
    localparam [31:0] AUX_FAULT_ACTION_SHORTEN = 32'h03;
    localparam [31:0] AUX_FAULT_ACTION_GARBLE = 32'h04;
    localparam [31:0] AUX_FAULT_ACTION_FILL = 32'h05;
    localparam [31:0] AUX_FAULT_ACTION_UNLOCK = 32'h06;

    localparam [31:0] SCRIPT_ACTION_END = 32'h00;
    localparam [31:0] SCRIPT_ACTION_RELEASE_HPD = 32'h01;
    localparam [31:0] SCRIPT_ACTION_HPD_LOW = 32'h02;
    localparam [31:0] SCRIPT_ACTION_HPD_HIGH = 32'h03;
    localparam [31:0] SCRIPT_ACTION_UNLOCK = 32'h04;
    localparam [31:0] SCRIPT_ACTION_SET_DPCD = 32'h05;
    localparam [31:0] SCRIPT_ACTION_AWAIT_LINK = 32'h06;

    localparam [31:0] FRAME_OPTIONS_NONE = 32'h00;
    localparam [31:0] FRAME_OPTIONS_ONCE = 32'h01;
    localparam [31:0] FRAME_OPTIONS_TWO_SEGMENTS = 32'h02;
    localparam [31:0] FRAME_OPTIONS_FOUR_SEGMENTS = 32'h04;

    localparam [31:0] PACKET_FAULTS_NONE = 32'h00;
    localparam [31:0] PACKET_FAULTS_HEADER = 32'h01;
    localparam [31:0] PACKET_FAULTS_PAYLOAD = 32'h02;

    localparam [31:0] LATCH_CONDITION_ALWAYS = 32'h00;
    localparam [31:0] LATCH_CONDITION_IF_SET = 32'h08;
    localparam [31:0] LATCH_CONDITION_IF_CLEAR = 32'h10;

    localparam [31:0] SELF_REFRESH_FAULTS_NONE = 32'h00;
    localparam [31:0] SELF_REFRESH_FAULTS_DEAD = 32'h01;
    localparam [31:0] SELF_REFRESH_FAULTS_STUCK = 32'h02;
    localparam [31:0] SELF_REFRESH_FAULTS_STALE_IF_EARLY = 32'h04;
    localparam [31:0] SELF_REFRESH_FAULTS_MISPLACES_UPDATES = 32'h08;
    localparam [31:0] SELF_REFRESH_FAULTS_WAKE_ERROR = 32'h10;
    localparam [31:0] SELF_REFRESH_FAULTS_FAILS_AFTER_UPDATE = 32'h20;
    localparam [31:0] SELF_REFRESH_FAULTS_BLACK_IN_TRAINING = 32'h40;
    localparam [31:0] SELF_REFRESH_FAULTS_CRC_ERROR = 32'h80;

    localparam [31:0] PROBE_ACTIONS_NONE = 32'h00;
    localparam [31:0] PROBE_ACTIONS_TOGGLE_AUX = 32'h01;
    localparam [31:0] PROBE_ACTIONS_RAISE_HPD = 32'h02;

    localparam [31:0] BOARD_SIGNALS_NONE = 32'h00;
    localparam [31:0] BOARD_SIGNALS_PINS = 32'hFF;
    localparam [31:0] BOARD_SIGNALS_AUX = 32'h100;
    localparam [31:0] BOARD_SIGNALS_HPD = 32'h200;
    localparam [31:0] BOARD_SIGNALS_CALIBRATED = 32'h400;
    localparam [31:0] BOARD_SIGNALS_STARTED_LATE = 32'h800;
    localparam [31:0] BOARD_SIGNALS_PLL_LOCKED = 32'hF000;
    localparam [31:0] BOARD_SIGNALS_RECEIVER_READY = 32'hF0000;
    localparam [31:0] BOARD_SIGNALS_LANE_SIGNAL = 32'hF00000;
    localparam [31:0] BOARD_SIGNALS_CLOCKS = 32'h1000000;
    localparam [31:0] BOARD_SIGNALS_REAL_TIME = 32'h2000000;
endpackage
/* verilator lint_on UNUSEDPARAM */

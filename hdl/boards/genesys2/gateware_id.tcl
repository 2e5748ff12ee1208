# The id that the board tells the host. It is plain Tcl, so tclsh can run it without Vivado.

proc files_below {directory pattern} {
    set found [glob -nocomplain -types f -directory $directory $pattern]
    foreach child [glob -nocomplain -types d -directory $directory *] {
        lappend found {*}[files_below $child $pattern]
    }
    return $found
}

# 32-bit FNV-1a of the files in the order of their names, without carriage returns. GatewareId.cs does the same.
proc hash_of_files {paths} {
    set named {}
    foreach path $paths {
        lappend named [list [file tail $path] $path]
    }

    set hash 0x811C9DC5
    foreach entry [lsort -index 0 $named] {
        set channel [open [lindex $entry 1] rb]
        binary scan [string map [list "\r" ""] [read $channel]] cu* bytes
        close $channel
        foreach byte $bytes {
            set hash [expr {(($hash ^ $byte) * 0x01000193) & 0xFFFFFFFF}]
        }
    }
    return [format %04x%04x [expr {$hash >> 16}] [expr {$hash & 0xFFFF}]]
}

# Sixteen hex digits: the id of the board's own sources, and then the core's.
proc gateware_id {rtl board} {
    set own [glob -directory $board *.sv *.xdc *.prj]
    return [hash_of_files $own][hash_of_files [files_below $rtl *.sv]]
}

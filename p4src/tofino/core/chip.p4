// What differs between Tofino 1 and Tofino 2, apart from the ghost thread.
#ifndef WEIR_CHIP_P4
#define WEIR_CHIP_P4

#include <core.p4>

#if __TARGET_TOFINO__ == 2
#include <t2na.p4>

#define WEIR_HAS_GHOST
const PortId_t RECIRCULATION_PORT = 6;
// A cell has 176 bytes. 2^11 is the power of two nearest to the bytes in 16 cells.
#define SIXTEEN_CELLS_BITS 11
// A depth that has any of these bits set is about two frames or more, and counts as a backlog.
#define BACKLOG_BITS 0xfffffff0
#else
#include <tna.p4>

const PortId_t RECIRCULATION_PORT = 68;
// A cell has 80 bytes.
#define SIXTEEN_CELLS_BITS 10
#define BACKLOG_BITS 0xffffffe0
#endif

// The bits that number a port within its pipe.
const PortId_t LOCAL_PORT_MASK = 0x7f;

#endif

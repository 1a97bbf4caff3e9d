// What differs between Tofino 1 and Tofino 2, apart from the ghost thread.
#ifndef WEIR_CHIP_P4
#define WEIR_CHIP_P4

#include <core.p4>

#if __TARGET_TOFINO__ == 2
#include <t2na.p4>

#define WEIR_HAS_GHOST
const PortId_t RECIRCULATION_PORT = 6;
// A cell has 176 bytes. This is the power of two nearest to 16 cells' worth.
#define SIXTEEN_CELLS_BITS 11
// The bits of a depth that are set once it is about two frames.
#define BACKLOG_BITS 0xfffffff0
#else
#include <tna.p4>

const PortId_t RECIRCULATION_PORT = 68;
// A cell has 80 bytes.
#define SIXTEEN_CELLS_BITS 10
#define BACKLOG_BITS 0xffffffe0
#endif

// The bits of a port's number that do not say its pipe.
const PortId_t WITHIN_PIPE = 0x7f;

#endif

// Names from earlier releases, kept for the pipelines that include weir.p4. Weir does not use them.
#ifndef WEIR_OLD_NAMES_P4
#define WEIR_OLD_NAMES_P4

#include "../depth/depth_estimate.p4"
#include "../marking/round.p4"
#include "../marking/slope.p4"

typedef weir_bridged_metadata_t ticket_t;
typedef weir_port_index_t place_t;
typedef weir_estimates_t beliefs_t;

const fraction_t LARGEST_FRACTION = WEIR_MAX_FRACTION;
const bytes_t LONGEST_SAMPLE = WEIR_MAX_SAMPLE;
const bytes_t WEIR_LONGEST_FRAME = WEIR_MAX_FRAME;
const micros_t LONGEST_PAUSE = WEIR_MAX_PAUSE;
const bit<64> MOST_TURNS = WEIR_MAX_TURNS;

// These hold for an MTU of 1500. port_settings_t has the frame size at the topology's MTU.
const bit<64> FRAME_BYTES = 1514;
const inverse_t FRAME_INVERSE = (1 << 32) / 1514 + 1;
const bytes_t LONGEST_RUN = 1514 << FALLING_BITS;

#define Believe WeirDepthEstimate
#define AddToBelief WeirAddToEstimate

#endif

#include "tna.p4"

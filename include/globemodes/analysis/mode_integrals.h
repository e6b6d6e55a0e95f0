#pragma once

// The first release had this header here.
#include <globemodes/modes/mode_integrals.h>

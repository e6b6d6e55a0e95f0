#pragma once

// The first release had this header here.
#include <globemodes/parameters/parameters.h>

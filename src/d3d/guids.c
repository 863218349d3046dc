/* Defines the interface ids here, so that no import library is needed for them. */
#include <initguid.h>

#include "d3d/com.h"

#define LATER_GUID(name, ...) const GUID later_##name = {__VA_ARGS__};
#include "d3d/later_guids.def"

#pragma once

#include <gnuradio/attributes.h>

// Only a Windows DLL distinguishes between exporting and importing a symbol.
#if defined(_WIN32) && !defined(BMPGMDD_BUILDING)
#define BMPGMDD_API __GR_ATTR_IMPORT
#else
#define BMPGMDD_API __GR_ATTR_EXPORT
#endif

#pragma once

#define BMPGMDD_API __attribute__((visibility("default")))

#include "cache.h"

const CacheLibrary cache_library = {0};

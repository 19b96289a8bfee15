#pragma once

#include <arcsweep/large_vector.hpp>

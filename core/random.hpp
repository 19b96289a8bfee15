#pragma once

#include <arcsweep/random.hpp>

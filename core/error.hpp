#pragma once

#include <arcsweep/errors.hpp>

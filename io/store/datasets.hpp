#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "io/hdf5.hpp"

// A list of records as a dataset for each member.
namespace arcsweep {

template <class Value, class Items, class Get>
hdf5::Dataset write_each(hdf5::Group& group, const std::string& name, const Items& items, Get get) {
  std::vector<Value> values;
  values.reserve(items.size());
  for (const auto& item : items) values.emplace_back(std::invoke(get, item));
  return group.write(name, values);
}

template <class Value>
std::vector<Value> read_exactly(const hdf5::Dataset& dataset, std::uint64_t count) {
  if (dataset.size() != count) dataset.refuse("its columns differ in length");
  return dataset.read<Value>();
}

}  // namespace arcsweep

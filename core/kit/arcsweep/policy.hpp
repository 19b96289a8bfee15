#pragma once

// All that a replacement policy needs, ours or yours. A policy is a class with
//
//   explicit P(const Setup&);
//   void access(const Access&, Ledger&);        // or const TimedAccess&, with Policy::needs_time
//
// and a function that returns its Policy, with `.rules = rules<P>`. It may also have
//
//   Mark settled() const;                       // hits on pages with this mark skip access()
//   static constexpr bool counts_hits = true;   // all hits skip it, and raise a lower mark by one
//   static constexpr bool needs_recency = true; // it has a RecencyOrder
//   std::vector<std::int64_t> extras() const;   // its own counters, in the order of Policy::counters
//   double target() const;                      // plotted over time as p
//
// This header is public, and needs only the standard library. A file written for one version of it compiles
// with every later one. What is in the namespace `detail`, or marked as the program's, may change.
#define ARCSWEEP_POLICY_VERSION 1

// IWYU pragma: begin_exports
#include <arcsweep/declaration.hpp>
#include <arcsweep/driver.hpp>
#include <arcsweep/errors.hpp>
#include <arcsweep/export.hpp>
#include <arcsweep/ghost_queue.hpp>
#include <arcsweep/ledger.hpp>
#include <arcsweep/page_array.hpp>
#include <arcsweep/page_heap.hpp>
#include <arcsweep/page_lists.hpp>
#include <arcsweep/page_queue.hpp>
#include <arcsweep/parameter.hpp>
#include <arcsweep/random.hpp>
#include <arcsweep/recency_order.hpp>
#include <arcsweep/setup.hpp>
// IWYU pragma: end_exports

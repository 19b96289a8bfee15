#include "io/import/trace_writer.hpp"

#include <deque>

#include "io/atomic_file.hpp"
#include "io/import/column_writer.hpp"
#include "io/import/request.hpp"
#include "io/import/zeroed_array.hpp"
#include "io/trace_header.hpp"

namespace arcsweep {
namespace {

std::size_t width_for(std::uint64_t largest) {
  if (largest <= UINT16_MAX) return largest <= UINT8_MAX ? 1 : 2;
  return largest <= UINT32_MAX ? 4 : 8;
}

// Turns the canonical form into columns. Where runs are short, each access becomes a run of its own, and
// pages are numbered as they first appear: the popular ones then lie together in every table of a replay.
class ColumnsWriter {
 public:
  ColumnsWriter(const LinkedTrace& trace, hdf5::File& file, ImportContext& context)
      : trace_(trace), shape_(trace.summary.shape), context_(context), by_access_(shape_.has_short_runs()) {
    const auto add = [&](bool wanted, std::string_view name, std::uint64_t size, std::uint64_t largest) {
      return wanted ? &columns_.emplace_back(file, context.output().string(), std::string(name), size,
                                             width_for(largest))
                    : nullptr;
    };
    const std::uint64_t runs = by_access_ ? shape_.accesses : shape_.runs;
    pages_ = add(true, trace_column::pages, runs, shape_.footprint - 1);
    previous_ = add(true, trace_column::previous, runs, std::max<std::uint64_t>(shape_.accesses, UINT32_MAX));
    lengths_ = add(!by_access_, trace_column::lengths, runs, trace.length_bits);
    writes_ = add(shape_.writes != 0, trace_column::writes, runs, 1);
    priorities_ = add(shape_.priorities > 1, trace_column::priorities, runs, UINT8_MAX);

    // Narrow sizes cost less to read in order than to look up.
    const bool by_page = by_access_ && !trace.sizes_change && width_for(trace.size_bits) > 2;
    sizes_ = add(shape_.has_sizes && !by_page, trace_column::sizes, runs, trace.size_bits);
    page_sizes_ =
        add(shape_.has_sizes && by_page, trace_column::page_sizes, shape_.footprint, trace.size_bits);

    const bool seldom =
        trace.distinct_times * (sizeof(std::int64_t) + width_for(runs)) < runs * sizeof(std::int64_t);
    times_ = add(shape_.has_times, trace_column::times_ns, seldom ? trace.distinct_times : runs, UINT64_MAX);
    time_starts_ = add(shape_.has_times && seldom, trace_column::time_starts, trace.distinct_times, runs);

    const std::uint64_t extents = by_access_ ? shape_.footprint : trace.keys.size();
    keys_ = add(true, trace_column::keys, extents, trace.largest_key);
    key_lengths_ = add(extents != shape_.footprint, trace_column::key_lengths, extents, trace.longest_keys);
  }

  // Returns the content hash, which is over what format 1 stores.
  std::string write() {
    const auto pages = [&](const Block& block) { write_pages(block); };
    const auto others = [&](const Block& block) {
      write_others(block);
      digest_.add_bytes(std::as_bytes(block.runs));
    };
    if (context_.threads() > 1) {
      context_.run_all({[&] { for_runs(pages); }, [&] { for_runs(others); }});
    } else {
      for_runs([&](const Block& block) {
        pages(block);
        others(block);
      });
    }
    // The disk goes on with the columns while the rest is hashed.
    const auto finish_columns = [&] {
      by_access_ ? write_keys_by_page() : write_key_extents();
      for (ColumnWriter& writer : columns_) checksums_[writer.name()] = writer.finish();
    };
    context_.run_all({finish_columns, [&] { hash_the_rest(); }});
    return digest_.hex();
  }

  [[nodiscard]] const std::map<std::string, std::string>& checksums() const { return checksums_; }

 private:
  struct Block {
    std::span<const Run> runs;
    std::uint64_t first = 0;
    std::vector<std::size_t> spread;  // The runs that are stored as several, and then the end.
  };

  template <class Visit>
  void for_runs(Visit visit) {
    Block block;
    trace_.runs.for_blocks([&](std::span<const Run> runs, std::uint64_t first) {
      context_.advance(first, shape_.runs);
      block.runs = runs;
      block.first = first;
      block.spread.clear();
      const auto is_long = [](const Run& run) { return run.length > 1; };
      for (auto run = runs.begin();
           by_access_ && (run = std::find_if(run, runs.end(), is_long)) != runs.end(); ++run)
        block.spread.push_back(static_cast<std::size_t>(run - runs.begin()));
      block.spread.push_back(runs.size());
      visit(block);
    });
  }

  // Writes `value_of(index of a run, how far along it)` for each run that is stored.
  template <class Value>
  [[gnu::flatten]] void write_stored(ColumnWriter* writer, const Block& block, Value value_of) const {
    if (writer == nullptr) return;
    const std::span<const Run> runs = block.runs;
    std::size_t first = 0;
    for (const std::size_t end : block.spread) {
      writer->append(end - first,
                     [first, value_of](std::size_t index) { return value_of(first + index, 0); });
      if (end == runs.size()) return;
      for (std::uint64_t step = 0; step < runs[end].length; ++step) writer->push(value_of(end, step));
      first = end + 1;
    }
  }

  void write_times(const Block& block, std::span<const std::int64_t> times) {
    const std::span<const Run> runs = block.runs;
    if (time_starts_ == nullptr)
      return write_stored(times_, block, [=](std::size_t run, std::uint64_t /*step*/) { return times[run]; });
    std::uint64_t stored = timed_runs_;
    std::int64_t latest = stored == 0 ? ~times.front() : latest_time_ns_;
    std::size_t run = 0;
    for (const std::size_t spread : block.spread) {
      for (const std::size_t end = std::min(spread + 1, runs.size()); run < end; ++run, ++stored) {
        if (times[run] == latest) continue;
        latest = times[run];
        times_->push(times[run]);
        time_starts_->push(stored);
      }
      if (spread < runs.size()) stored += runs[spread].length - 1;
    }
    timed_runs_ = stored;
    latest_time_ns_ = latest;
  }

  void write_others(const Block& block) {
    const std::span<const Run> runs = block.runs;
    write_stored(previous_, block, [=](std::size_t run, std::uint64_t step) {
      return runs[run].previous + (runs[run].previous == no_position ? 0 : step);
    });
    write_stored(lengths_, block, [=](std::size_t run, std::uint64_t /*step*/) { return runs[run].length; });
    write_stored(writes_, block, [=](std::size_t run, std::uint64_t /*step*/) { return runs[run].write; });
    write_stored(priorities_, block,
                 [=](std::size_t run, std::uint64_t /*step*/) { return runs[run].priority; });
    if (shape_.has_sizes) write_sizes(block, trace_.sizes.read(block.first, runs.size(), size_buffer_));
    if (shape_.has_times) write_times(block, trace_.times_ns.read(block.first, runs.size(), time_buffer_));
  }

  void write_sizes(const Block& block, std::span<const std::uint64_t> sizes) {
    const std::span<const Run> runs = block.runs;
    if (sizes_ != nullptr)
      return write_stored(sizes_, block, [=](std::size_t run, std::uint64_t /*step*/) { return sizes[run]; });
    for (std::size_t run = 0; run < runs.size(); ++run) {
      if (runs[run].previous != no_position) continue;
      for (std::uint64_t step = 0; step < runs[run].length; ++step) page_sizes_->push(sizes[run]);
    }
  }

  void write_pages(const Block& block) {
    const std::span<const Run> runs = block.runs;
    if (!by_access_)
      return write_stored(pages_, block,
                          [=](std::size_t run, std::uint64_t /*step*/) { return runs[run].page; });
    Page appeared = appeared_;
    write_stored(
        pages_, block, [runs, numbers = numbers_.begin(), &appeared](std::size_t run, std::uint64_t step) {
          __builtin_prefetch(&numbers[runs[std::min(run + 2 * import_lookahead, runs.size() - 1)].page]);
          const Page is_new = runs[run].previous == no_position ? 1 : 0;
          const Page number = numbers[runs[run].page + step] += is_new * appeared;
          appeared += is_new;
          return number;
        });
    appeared_ = appeared;
  }

  void hash_the_rest() {
    const auto add = [&](auto block, std::uint64_t /*first*/) {
      context_.advance(1, 1);
      digest_.add_bytes(std::as_bytes(block));
    };
    trace_.times_ns.for_blocks(add);
    trace_.sizes.for_blocks(add);
    trace_.keys.for_blocks(add);
    add_sampling(digest_, trace_.summary.sampling);
  }

  void write_key_extents() {
    trace_.keys.for_blocks([&](std::span<const KeyExtent> extents, std::uint64_t /*first*/) {
      for (const KeyExtent& extent : extents) {
        keys_->push(extent.key);
        if (key_lengths_ != nullptr) key_lengths_->push(extent.length);
      }
    });
  }

  void write_keys_by_page() {
    const ZeroedArray<std::uint64_t> keys(shape_.footprint);
    trace_.keys.for_blocks([&](std::span<const KeyExtent> extents, std::uint64_t /*first*/) {
      for (const KeyExtent& extent : extents) {
        if (const std::size_t ahead = extent.page + import_lookahead; ahead < numbers_.size())
          __builtin_prefetch(&keys[numbers_[ahead]]);
        for (std::uint32_t step = 0; step < extent.length; ++step)
          keys[numbers_[extent.page + step]] = extent.key + step;
      }
    });
    keys_->append(keys.size(), [first = keys.begin()](std::size_t page) { return first[page]; });
  }

  const LinkedTrace& trace_;
  const TraceShape& shape_;
  ImportContext& context_;
  bool by_access_;
  Digest digest_ = begin_content_hash(shape_);
  ZeroedArray<Page> numbers_{by_access_ ? shape_.footprint : 0};  // By canonical page: as they appear.
  Page appeared_ = 0;

  std::deque<ColumnWriter> columns_;
  std::map<std::string, std::string> checksums_;
  // Null if the trace lacks it.
  ColumnWriter *pages_, *previous_, *lengths_, *writes_, *priorities_, *sizes_, *page_sizes_, *times_,
      *time_starts_, *keys_, *key_lengths_;

  std::vector<std::uint64_t> size_buffer_;
  std::vector<std::int64_t> time_buffer_;
  std::uint64_t timed_runs_ = 0;
  std::int64_t latest_time_ns_ = 0;
};

}  // namespace

void write_trace(LinkedTrace& trace, const std::string& source_stamp, ImportContext& context) {
  AtomicFile atomic(context.output());
  {
    hdf5::File file = hdf5::File::create(atomic.draft(), context.output());
    ColumnsWriter columns(trace, file, context);
    TraceHeader header{.version = trace_format_version, .source_stamp = source_stamp};
    {
      const hdf5::Pause pause;
      trace.summary.hash = columns.write();
      header.checksums = columns.checksums();
    }
    header.summary = trace.summary;
    write_trace_header(file, header);
    file.close();
  }
  trace.drop_spools(context.output());  // That takes a while, and so does the disk.
  atomic.commit();
}

}  // namespace arcsweep

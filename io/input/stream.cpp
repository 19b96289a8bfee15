#include "io/input/stream.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include <arcsweep/errors.hpp>

namespace arcsweep {
namespace {

[[noreturn]] void refuse_unreadable(const std::string& name) {
  const std::string cause = std::generic_category().message(errno);
  throw InputError({name}, "cannot read it: " + cause, "Check the path and the file's permissions.");
}

}  // namespace

void Stream::refill(std::size_t wanted) {
  if (ended_) return;
  if (begin_ != 0) std::copy(buffer_.data() + begin_, buffer_.data() + end_, buffer_.data());
  end_ -= begin_;
  begin_ = 0;
  if (buffer_.size() < wanted + block_bytes) buffer_.resize(wanted + 2 * block_bytes);
  while (end_ < wanted && !ended_) {
    const std::size_t bytes = source_(buffer_.data() + end_, buffer_.size() - end_);
    ended_ = bytes == 0;
    end_ += bytes;
  }
  if (refilled_) refilled_();
}

void Stream::drain() {
  while (!peek().empty()) consume(peek().size());
}

Stream open_stream(const std::filesystem::path& file, std::atomic<std::uint64_t>& bytes_read) {
  const bool standard = file == "-";
  const std::string name = standard ? "standard input" : file.string();
  std::FILE* opened = standard ? stdin : std::fopen(file.c_str(), "rbe");
  if (opened == nullptr) refuse_unreadable(name);
  const std::shared_ptr<std::FILE> input(opened, [standard](std::FILE* done) {
    if (!standard) std::fclose(done);
  });
  return {name, [input, name, &bytes_read](char* buffer, std::size_t room) {
            const std::size_t bytes = std::fread(buffer, 1, room, input.get());
            if (std::ferror(input.get()) != 0) refuse_unreadable(name);
            bytes_read += bytes;
            return bytes;
          }};
}

Stream stream_of(std::string name, std::string_view bytes) {
  return {std::move(name), [bytes](char* buffer, std::size_t room) mutable {
            const std::size_t copied = bytes.copy(buffer, room);
            bytes.remove_prefix(copied);
            return copied;
          }};
}

}  // namespace arcsweep

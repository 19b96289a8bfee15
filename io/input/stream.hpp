#pragma once

#include <atomic>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace arcsweep {

// Bytes that can be read only once, with a buffer to look ahead in.
class Stream {
 public:
  static constexpr std::size_t block_bytes = std::size_t{1} << 16;

  // Writes some bytes to a buffer of at least block_bytes and returns how many: 0 at the end.
  using Source = std::function<std::size_t(char* buffer, std::size_t room)>;

  Stream(std::string name, Source source) : name_(std::move(name)), source_(std::move(source)) {}

  [[nodiscard]] const std::string& name() const { return name_; }

  // The next bytes: at least `wanted`, unless the stream ends first. Valid until the next peek.
  std::string_view peek(std::size_t wanted = 1) {
    if (end_ - begin_ < wanted) refill(wanted);
    return buffered();
  }
  [[nodiscard]] std::string_view buffered() const { return {buffer_.data() + begin_, end_ - begin_}; }
  void consume(std::size_t bytes) { begin_ += bytes; }
  void drain();

  // Has `refilled` called whenever more bytes have come.
  void watch(std::function<void()> refilled) { refilled_ = std::move(refilled); }

 private:
  void refill(std::size_t wanted);

  std::string name_;
  Source source_;
  std::function<void()> refilled_;
  std::vector<char> buffer_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  bool ended_ = false;
};

// "-" is standard input. It adds up what it reads in `bytes_read`. Throws InputError, now or while reading.
Stream open_stream(const std::filesystem::path& file, std::atomic<std::uint64_t>& bytes_read);
// It reads from `bytes`, which must outlive it.
Stream stream_of(std::string name, std::string_view bytes);

}  // namespace arcsweep

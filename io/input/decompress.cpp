// libarchive has these codecs too, but it neither checks gzip's sum, nor reads zstd's long windows, nor tells
// a cut file from a whole one.

#include "io/input/decompress.hpp"

#include <algorithm>
#include <memory>
#include <new>
#include <span>

#include <bzlib.h>
#include <lz4frame.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include "io/input/unpack.hpp"

namespace arcsweep {
namespace {

class Decompressor {
 public:
  explicit Decompressor(Stream& packed) : packed_(packed) {}
  Decompressor(const Decompressor&) = delete;
  Decompressor& operator=(const Decompressor&) = delete;
  virtual ~Decompressor() = default;

  std::size_t read(std::span<char> output) {
    while (within_frame_ || start_frame()) {
      const Step step = decode(packed_.peek(), output);
      packed_.consume(step.read);
      within_frame_ = !step.frame_ended;
      if (step.written != 0) return step.written;
      if (within_frame_ && step.read == 0) refuse("the compressed data ends too soon");
    }
    return 0;
  }

 protected:
  struct Step {
    std::size_t read;
    std::size_t written;
    bool frame_ended;
  };

  virtual void restart() {}
  virtual Step decode(std::string_view input, std::span<char> output) = 0;

  [[noreturn]] void refuse(const std::string& cause) const { refuse_damaged(packed_.name(), cause); }
  [[nodiscard]] const std::string& name() const { return packed_.name(); }

  // zlib, bzip2 and xz share the names of these fields, but not their types.
  template <class State>
  static void aim(State& state, std::string_view input, std::span<char> output) {
    state.next_in = reinterpret_cast<decltype(state.next_in)>(const_cast<char*>(input.data()));
    state.avail_in = static_cast<decltype(state.avail_in)>(input.size());
    state.next_out = reinterpret_cast<decltype(state.next_out)>(output.data());
    state.avail_out = static_cast<decltype(state.avail_out)>(output.size());
  }

 private:
  // Tapes pad a file with zeros.
  bool start_frame() {
    while (packed_.peek().starts_with('\0')) packed_.consume(1);
    if (packed_.peek().empty()) return false;
    restart();
    return within_frame_ = true;
  }

  Stream& packed_;
  bool within_frame_ = false;
};

class Gzip final : public Decompressor {
 public:
  explicit Gzip(Stream& packed) : Decompressor(packed) {
    constexpr int gzip_wrapper = 16;
    if (inflateInit2(&state_, MAX_WBITS + gzip_wrapper) != Z_OK) throw std::bad_alloc();
  }
  ~Gzip() override { inflateEnd(&state_); }

 private:
  void restart() override { inflateReset(&state_); }
  Step decode(std::string_view input, std::span<char> output) override {
    aim(state_, input, output);
    const int status = inflate(&state_, Z_NO_FLUSH);
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR)
      refuse(state_.msg != nullptr ? state_.msg : "the gzip data is not valid");
    return {input.size() - state_.avail_in, output.size() - state_.avail_out, status == Z_STREAM_END};
  }

  z_stream state_{};
};

class Bzip2 final : public Decompressor {
 public:
  using Decompressor::Decompressor;
  ~Bzip2() override { BZ2_bzDecompressEnd(&state_); }

 private:
  void restart() override {
    BZ2_bzDecompressEnd(&state_);
    if (BZ2_bzDecompressInit(&state_, 0, 0) != BZ_OK) throw std::bad_alloc();
  }
  Step decode(std::string_view input, std::span<char> output) override {
    aim(state_, input, output);
    const int status = BZ2_bzDecompress(&state_);
    if (status == BZ_MEM_ERROR) throw std::bad_alloc();
    if (status != BZ_OK && status != BZ_STREAM_END) refuse("the bzip2 data is not valid");
    return {input.size() - state_.avail_in, output.size() - state_.avail_out, status == BZ_STREAM_END};
  }

  bz_stream state_{};
};

class Xz final : public Decompressor {
 public:
  using Decompressor::Decompressor;
  ~Xz() override { lzma_end(&state_); }

 private:
  void restart() override {
    if (lzma_stream_decoder(&state_, UINT64_MAX, 0) != LZMA_OK) throw std::bad_alloc();
  }
  Step decode(std::string_view input, std::span<char> output) override {
    aim(state_, input, output);
    const lzma_ret status = lzma_code(&state_, LZMA_RUN);
    if (status == LZMA_MEM_ERROR) throw std::bad_alloc();
    if (status != LZMA_OK && status != LZMA_STREAM_END && status != LZMA_BUF_ERROR)
      refuse("the xz data is not valid");
    return {input.size() - state_.avail_in, output.size() - state_.avail_out, status == LZMA_STREAM_END};
  }

  lzma_stream state_{};
};

class Zstd final : public Decompressor {
 public:
  explicit Zstd(Stream& packed) : Decompressor(packed) {
    if (!state_) throw std::bad_alloc();
    ZSTD_DCtx_setParameter(state_.get(), ZSTD_d_windowLogMax,
                           ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
  }

 private:
  Step decode(std::string_view input, std::span<char> output) override {
    ZSTD_inBuffer from{input.data(), input.size(), 0};
    ZSTD_outBuffer to{output.data(), output.size(), 0};
    const std::size_t status = ZSTD_decompressStream(state_.get(), &to, &from);
    if (ZSTD_getErrorCode(status) == ZSTD_error_memory_allocation) throw std::bad_alloc();
    if (ZSTD_getErrorCode(status) == ZSTD_error_dictionary_wrong) {
      throw PackingError({name()}, "its zstd header asks for a dictionary",
                         "Unpack it first, with zstd -d -D DICTIONARY.");
    }
    if (ZSTD_isError(status) != 0) refuse(std::string("zstd: ") + ZSTD_getErrorName(status));
    return {from.pos, to.pos, status == 0};
  }

  std::unique_ptr<ZSTD_DCtx, std::size_t (*)(ZSTD_DCtx*)> state_{ZSTD_createDCtx(), ZSTD_freeDCtx};
};

class Lz4 final : public Decompressor {
 public:
  explicit Lz4(Stream& packed) : Decompressor(packed) {
    if (LZ4F_isError(LZ4F_createDecompressionContext(&state_, LZ4F_VERSION)) != 0) throw std::bad_alloc();
  }
  ~Lz4() override { LZ4F_freeDecompressionContext(state_); }

 private:
  Step decode(std::string_view input, std::span<char> output) override {
    Step step{input.size(), output.size(), false};
    const std::size_t status =
        LZ4F_decompress(state_, output.data(), &step.written, input.data(), &step.read, nullptr);
    if (LZ4F_isError(status) != 0) refuse(std::string("lz4: ") + LZ4F_getErrorName(status));
    step.frame_ended = status == 0;
    return step;
  }

  LZ4F_dctx* state_ = nullptr;
};

std::shared_ptr<Decompressor> decompressor_for(Stream& packed, Codec codec) {
  if (codec == Codec::gzip) return std::make_shared<Gzip>(packed);
  if (codec == Codec::bzip2) return std::make_shared<Bzip2>(packed);
  if (codec == Codec::xz) return std::make_shared<Xz>(packed);
  if (codec == Codec::zstd) return std::make_shared<Zstd>(packed);
  return std::make_shared<Lz4>(packed);
}

}  // namespace

Stream decompressed(Stream& packed, Codec codec) {
  return {packed.name(), [decompressor = decompressor_for(packed, codec)](char* buffer, std::size_t room) {
            return decompressor->read({buffer, room});
          }};
}

}  // namespace arcsweep

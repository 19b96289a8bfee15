#include "io/formats/dialects.hpp"

#include <array>

namespace arcsweep {
namespace {

constexpr std::array all_dialects{
    // Meta's traces for CacheLib.
    Dialect{.name = "meta-kv",
            .columns = "key=key, op=op, size=size+key_size, count=op_count, time=op_time?, ttl=ttl?",
            .operations = {"get|get_lease", "set|set_lease"},
            .empty_read_misses = true},
    Dialect{.name = "meta-storage",
            .columns =
                "time=op_time, device=block_id, offset=io_offset, length=io_size, op=op_name, count=op_count",
            .operations = {"getchunk*", "putchunk*"}},
    Dialect{"meta-cdn", "time=timestamp, key=cacheKey, size=objectSize, ttl=TTL?", millisecond},
    // Phothilimthana et al., ASPLOS 2024.
    Dialect{"thesios",
            "time=start_time, device=filename, offset=file_offset, length=request_io_size_bytes, op=op_type"},
    // Images and text of 2019, and images of 2016.
    Dialect{"wikimedia", "time=relative_unix, key=hashed_path_query, size=response_size"},
    Dialect{"wikimedia", "time=relative_unix, key=hashed_host_path_query, size=response_size"},
    Dialect{"wikimedia", "key=hashed_host_and_path+uri_query, size=response_size"},
};

}  // namespace

std::span<const Dialect> dialects() { return all_dialects; }

}  // namespace arcsweep

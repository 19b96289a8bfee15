"""One replay by libCacheSim's wheel. Prints its seconds, miss ratio and byte miss ratio, as JSON.

The clock starts after Python has loaded the package, which is in the peer's favour.
"""

import argparse
import json
import os
import time

import libcachesim


def open_trace(path: str, in_bytes: bool) -> libcachesim.TraceReader:
    """oracleGeneral, or the Twitter CSV that comes with the package."""
    settings = libcachesim.ReaderInitParam(ignore_obj_size=not in_bytes)
    if not path.endswith(".csv"):
        return libcachesim.TraceReader(path, libcachesim.TraceType.ORACLE_GENERAL_TRACE, settings)
    settings.time_field, settings.obj_id_field, settings.obj_size_field = 1, 2, 3
    settings.has_header = settings.has_header_set = settings.obj_id_is_num = settings.obj_id_is_num_set = True
    return libcachesim.TraceReader(path, libcachesim.TraceType.CSV_TRACE, settings)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trace")
    parser.add_argument("algorithm", help="a class of the package, such as LRU or S3FIFO")
    parser.add_argument("size", type=int)
    parser.add_argument("hashpower", type=int, help="log2 of the slots of its hash tables")
    parser.add_argument("--bytes", action="store_true", help="the size is in bytes")
    arguments = parser.parse_args()
    start = time.perf_counter()
    cache = getattr(libcachesim, arguments.algorithm)(
        cache_size=arguments.size, hashpower=arguments.hashpower
    )
    ratios = cache.process_trace(open_trace(arguments.trace, arguments.bytes))
    print(json.dumps([time.perf_counter() - start, *ratios]), flush=True)
    os._exit(0)  # Spares it the time of freeing its objects.


if __name__ == "__main__":
    main()

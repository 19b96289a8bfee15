"""Writes the readers' fuzzer its first inputs, a line of settings and a file each, into the folder given."""

import bz2
import gzip
import io
import lzma
import struct
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

TEXTS = [
    ("from_access=1 to_access=4", "7 2 0 0\n8 3 0 1\n"),
    ("", 'A title\nkey\n1\n*\n"a ""b"""\n007\n'),
    ("device=web_0 ops=reads", "Timestamp,Hostname,Disk,Type,Offset,Size,Response\n1,web,0,Read,4095,2,5\n"),
    ("columns=offset=3,length=n,op=2,time=1 offset_unit=512 time_unit=ms", "t;op;lba;n\n1,5;R;8;4.0e+01\n"),
    ("columns=key=1,device=2 combine=alternate", "who,where,n\nx,a,1\ny,b,2\n"),
    ("write_ops=w read_ops=r skip_bad_rows=true", "# key,op,size,priority\r\nx,w,0x10,1\r\ny,q\r\n"),
    ("to_time=1s", "1000 7 my editor 16 8 W 6 0 abc\n"),
    ("combine=merge", "0,8,4096,r,0.000001\n1,8,512,W,0.25,extra\n"),
    ("", "1455000000.000001,0.1,R,2,8192,4096\n1455000000.1,,,2,0,0\n"),
    ("page_size=512", "3,R,4096,4096,1577808000000626\n"),
    ("format=tencent", "1538323200,8,8,1,1063\n"),
    ("", "7 REST.GET.OBJECT 00000000000000ff 5000000000 0 9\n"),
    ("format=jedi header_lines=1", "t,id,kb\n1,4,2\n"),
    ("", "0,a,b,3,10,1,get,0\n"),
    (
        "",
        "BeginHeader\nDiskRead,TimeStamp,DiskNum,IOSize,ByteOffset\nDiskRead,5,0,0x1,0x3\n",
    ),
    ("", "8,0 0 1 0.1 7 D W 16 + 8 [a]\n8,0 0 2 0.2 7 Q RA 8 + 8 [a]\nCPU0 (8,0):\n"),
    ("", "8,0 0 1 0.1 7 C W 16 + 8 [0]\n"),
    (
        "expire=true",
        "op_time,key,key_size,op,op_count,size,ttl\n1,a,2,GET,3,0,0\n2,a,2,SET,1,9,5\n3,a,2,DELETE,1,0,0\n",
    ),
    ("", "op_time,block_id,io_size,io_offset,op_name,op_count\n1,b,10,20,getChunkData.X,2\n"),
    ("", "timestamp,cacheKey,objectSize,TTL\n1000,007,-1,60\n"),
    ("", "filename,file_offset,op_type,request_io_size_bytes,start_time\nf,5,WRITE,9,1.5\n"),
    ("", "hashed_host_and_path\turi_query\tresponse_size\n-5\t?a\t9\n"),
    ("", "# time, object, size, next\n2020-02-29T13:30:00.5+01:30, 7, 5, 2\n"),
    ("columns=time=1,key=3+4,size=5+6,op=7 delete_ops=d*", "2020-01-01 23:59:59 a b 1 - get\n"),
    ("", "lbn,size,cmd\n0,4096,r\n8,4096,w\n"),
    ("", "\t0\t1\t2\t3\t4\t5\t6\t7\t8\n0\t5000\t11\tsh\t8\t1\tW\t6\t0\tf\n"),
    ("format=time-id-size", "1 1 100\n2 2 -1 7\n"),
    ("format=disksim", "10.5 0 800 16 0\n"),
    ("", "fio version 3 iolog\n1 /f add\n3 /f trim 0 9\n4 /f write 0 4096\n"),
    ("", "fio version 2 iolog\n/f open\n/f read 0 4096\n"),
    ("", 's:80 h - - [01/Jan/2020:00:00:01 +0000] "GET /a HTTP/1.1" 200 50 "-" "x"\n'),
    ("", 'OK\n1.5 [2 lua] "mset" "7" "v" "a\\"b" "w"\n2.0 [0 h:1] "getdel" "7"\n'),
    ("", '{"timestamp": 0.5, "chat_id": 1, "hash_ids": [0, -1, "x"]}\n'),
    # Rows beyond the sample take the fast path.
    ("columns=key=1,size=2", "1,2\n" * 256 + "12345678901, 5\r\n" * 12),
]


def archives(contents: bytes) -> list[bytes]:
    tar, zipped = io.BytesIO(), io.BytesIO()
    with tarfile.open(fileobj=tar, mode="w") as tarring, zipfile.ZipFile(zipped, "w") as zipping:
        for name in ("day10", "day2"):
            member = tarfile.TarInfo(name)
            member.size = len(contents)
            tarring.addfile(member, io.BytesIO(contents))
            zipping.writestr(name, contents)
    return [
        tar.getvalue()[:3072],
        zipped.getvalue(),
        *(kind.compress(contents) for kind in (gzip, lzma, bz2)),
        *(subprocess.check_output([program, "-c"], input=contents) for program in ("zstd", "lz4")),
    ]


def lcs(version: int, record: bytes) -> bytes:
    mark = 0x123456789ABCDEF0
    return struct.pack("<QQQQ8152xQ", mark, version, 1, 2, mark) + 2 * record


def main() -> None:
    seeds = [(settings, text.encode()) for settings, text in TEXTS]
    seeds += [("", "1\nü😀\n".encode(encoding)) for encoding in ("utf-16", "utf-32", "utf-8-sig")]
    seeds += [("combine=merge addresses=separate", packed) for packed in archives(b"key,time\n1,2\n3,4\n")]
    seeds += [
        ("", struct.pack("<IIIHHQQ", 1, 4096, 1, 0x28, 0x100, 8, 5)),
        ("", struct.pack("<HHIIIQQQ", 0x2A, 0x200, 1, 4096, 1, 8, 5, 7)),
        ("", b"".join(struct.pack("<IQIq", 9, key, 70, link) for key, link in ((5, 3), (6, -1), (5, -1)))),
        ("", lcs(1, struct.pack("<IQIq", 9, 5, 70, -1))),
        ("", lcs(2, struct.pack("<IQIIq", 9, 5, 70, 3, -1))),
        ("expire=true", lcs(4, struct.pack("<IQqIIqI", 9, 5, 70, 1, 60, -1, 0))),
        ("format=u32be", struct.pack(">II", 1, 2)),
    ]
    for index, (settings, contents) in enumerate(seeds):
        Path(sys.argv[1], f"seed{index}").write_bytes(settings.encode() + b"\n" + contents)


if __name__ == "__main__":
    main()

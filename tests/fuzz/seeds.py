"""Writes the readers' fuzzer its first inputs, a line of settings and a file each, into the folder given."""

import bz2
import gzip
import io
import lzma
import struct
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
    ]


def main() -> None:
    seeds = [(settings, text.encode()) for settings, text in TEXTS]
    seeds += [("", "1\nü😀\n".encode(encoding)) for encoding in ("utf-16", "utf-32", "utf-8-sig")]
    seeds += [("combine=merge addresses=separate", packed) for packed in archives(b"key,time\n1,2\n3,4\n")]
    seeds += [
        ("", struct.pack("<IIIHHQQ", 1, 4096, 1, 0x28, 0x100, 8, 5)),
        ("", struct.pack("<HHIIIQQQ", 0x2A, 0x200, 1, 4096, 1, 8, 5, 7)),
        ("", b"".join(struct.pack("<IQIq", 9, key, 70, link) for key, link in ((5, 3), (6, -1), (5, -1)))),
        ("format=u32be", struct.pack(">II", 1, 2)),
    ]
    for index, (settings, contents) in enumerate(seeds):
        Path(sys.argv[1], f"seed{index}").write_bytes(settings.encode() + b"\n" + contents)


if __name__ == "__main__":
    main()

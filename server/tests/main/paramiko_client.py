"""Uploads a file with paramiko, and downloads its acknowledgement to `collected`.

Usage: paramiko_client.py HOST:PORT USER PASSWORD FILE [ALGORITHM_TO_LACK...]
"""

import sys
import time

import paramiko


def main(address: str, user: str, password: str, path: str, *lacking: str) -> None:
    disabled = {kind: list(lacking) for kind in ("kex", "keys", "ciphers", "macs")}
    # With small blocks and a small window, a short download waits as a long one would.
    paramiko.SFTPFile.MAX_REQUEST_SIZE = 128
    with paramiko.Transport(address, default_window_size=32768, disabled_algorithms=disabled) as transport:
        transport.connect(username=user, password=password)
        sftp = paramiko.SFTPClient.from_transport(transport)
        assert sftp is not None
        sftp.get_channel().settimeout(60)
        sftp.put(path, f"in/{path}")
        deadline = time.monotonic() + 90
        while not (replies := sftp.listdir("out")) and time.monotonic() < deadline:
            time.sleep(0.1)
        sftp.get(f"out/{replies[0]}", "collected")
        sftp.remove(f"out/{replies[0]}")
        print(transport.get_remote_server_key().get_name())


main(*sys.argv[1:])

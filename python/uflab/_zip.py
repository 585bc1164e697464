"""Compresses what `uflab pack` has gathered. The arguments are FOLDER and ARCHIVE."""

import sys
import zipfile
from pathlib import Path


def main() -> int:
    folder, path = map(Path, sys.argv[1:])
    try:
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for file in sorted(folder.rglob("*")):
                archive.write(file, file.relative_to(folder))
    except (OSError, UnicodeError) as error:
        print(f"uflab: {error}", file=sys.stderr)
        return 1
    return 0

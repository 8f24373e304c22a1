"""The site file: what utils/submit must know of a cluster."""

import codecs
import configparser
import os
import re
import shlex
import sys
from pathlib import Path
from typing import Dict, List, NoReturn, Optional

BAD_INPUT, FILE_ERROR = 2, 4
SITE_DEFAULTS = {"partition": "", "account": "", "modules": "", "launcher": "mpirun",
                 "check_launcher": "", "options": "", "ranks": "", "threads": "1",
                 "time": "24:00:00"}

Site = Dict[str, str]


def fail(code: int, message: str) -> NoReturn:
    print(f"{sys.argv[0]}: {message}", file=sys.stderr)
    sys.exit(code)


def read_site(path: Optional[Path]) -> Site:
    if path is None:
        home = os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config"
        path = Path(home, "nullforest", "site.ini")
        if not path.exists():
            return dict(SITE_DEFAULTS)
    parser = configparser.ConfigParser(interpolation=None, inline_comment_prefixes=(";", "#"))
    try:
        # Like a path, so that its bytes reach the script unchanged in any locale.
        text = os.fsdecode(path.read_bytes().replace(codecs.BOM_UTF8, b""))
        if "\0" in text:
            fail(BAD_INPUT, f"{path} holds zero bytes, as UTF-16 does; save it as UTF-8")
        parser.read_file((line.strip() for line in text.splitlines()), str(path))
    except OSError as error:
        fail(FILE_ERROR, f"cannot read the site file {path}: {error.strerror}")
    except configparser.Error as error:
        fail(BAD_INPUT, str(error))
    site = dict(SITE_DEFAULTS)
    for section in parser.sections():
        for key, value in parser[section].items():
            if section.lower() != "site" or key not in SITE_DEFAULTS:
                fail(BAD_INPUT, f"{path}: unknown key {key} in [{section}]; "
                     f"[site] takes {', '.join(SITE_DEFAULTS)}")
            site[key] = value or SITE_DEFAULTS[key]
    return site


def words(site: Site, key: str) -> List[str]:
    try:
        return shlex.split(site[key])
    except ValueError as error:
        fail(BAD_INPUT, f"{key} = {site[key]}: {error}")


def checked(site: Site, key: str, pattern: str, expected: str) -> str:
    value = " ".join(words(site, key))
    if not re.fullmatch(pattern, value):
        fail(BAD_INPUT, f"{key} = {site[key]}: expected {expected}")
    return value


def count(site: Site, key: str) -> int:
    return int(checked(site, key, r"[1-9][0-9]*", "a positive whole number"))


def time_limit(site: Site) -> str:
    return checked(site, "time", r"([0-9]+-)?[0-9]+(:[0-9]+){0,2}",
                   "minutes, HH:MM:SS or DAYS-HH:MM:SS")


def minutes(limit: str) -> float:
    """Of a time as sbatch takes it, in which 0 is no limit."""
    days, _, rest = limit.rpartition("-")
    fields = [int(field) for field in rest.split(":")]
    units = [60, 1, 1 / 60] if days or len(fields) == 3 else [1, 1 / 60]
    total = 1440 * int(days or 0) + sum(field * unit for field, unit in zip(fields, units))
    return total or float("inf")

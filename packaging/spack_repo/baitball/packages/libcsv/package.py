"""A recipe for libcsv, which Spack lacks. It is untried, like baitball's own."""

from spack.package import depends_on, license, version
from spack_repo.builtin.build_systems.autotools import AutotoolsPackage


class Libcsv(AutotoolsPackage):
    """A small library that reads and writes CSV."""

    git = "https://github.com/rgamble/libcsv.git"
    force_autoreconf = True  # a checkout does not keep the times of the generated files
    license("LGPL-2.1-or-later")
    version("master", branch="master")

    for tool in ("c", "autoconf", "automake", "libtool"):
        depends_on(tool, type="build")

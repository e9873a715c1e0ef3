"""The tests of storage that a build with another MPI must pass too."""

import errno
import shutil

from cluster import test_storage_faults as faults
from support.faulty_storage import Fault, Trial, fill_disks, suffer_reads


def suffer_the_rest(storage):
    for check in (faults.test_nfs_serves_several_ranks_only_with_locks,
                  faults.test_a_long_path_with_a_colon,
                  faults.test_ranks_that_hang_over_the_metadata_are_ended_in_seconds):
        shutil.rmtree(storage.folder, ignore_errors=True)
        check(storage)
    assert Trial(storage, "run", 2).suffer(Fault("lock", -1, 1, errno.ENOSYS, 1))[0] == 0
    suffer_reads(storage, 2, 10)
    for ranks in (2, 3):
        fill_disks(storage, ranks, (108, 700, 1500, 3000))

#include "store/files/files.h"

#include <hdf5.h>

void hdf5_never_shut_down(void) {
    H5dont_atexit();
    H5open(); // it hooks into MPI_Finalize only if MPI is running by now
}

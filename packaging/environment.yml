name: baitball
channels: [conda-forge]
dependencies:
  - gcc
  - cmake
  - make
  - pkg-config
  - openmpi=5
  - hdf5=*=mpi_openmpi*
  - fftw=*=mpi_openmpi*
  - gsl
  - jansson
  - zlib
  - libmicrohttpd
  - cairo
  - expat # this and the next two are for Cairo's pkg-config file
  - freetype
  - xorg-xorgproto
  - python # this and the rest are for `import`, `render` and the Python package
  - numpy
  - pandas
  - h5py
  - pyproj
  - openpyxl
  - odfpy
  - xlrd
  - matplotlib-base
  - jinja2
  - scipy
  - pillow

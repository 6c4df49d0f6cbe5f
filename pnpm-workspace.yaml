packages:
  - packages/*
  - apps/*
  - examples
  - tools/*
# These ship their binaries inside registry packages, so their install scripts have nothing to do.
ignoredBuiltDependencies:
  - esbuild
  - koffi

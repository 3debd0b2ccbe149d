# shellcheck shell=bash
# Sourced from the root of the checkout. Gives the tests a real OpenCL device: PoCL, behind the adapter that ILGPU needs.

if [ ! -e /etc/OpenCL/vendors/pocl.icd ] || ! /sbin/ldconfig -p | grep libOpenCL.so.1 > /dev/null || ! command -v cc > /dev/null; then
    as_root=$([ "$(id -u)" = 0 ] || echo sudo)
    $as_root apt-get update -qq
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends pocl-opencl-icd ocl-icd-libopencl1 gcc libc6-dev
fi

mkdir -p artifacts/opencl
cc -shared -fPIC tests/opencl/pocl_adapter.c -o artifacts/opencl/libOpenCL.so -Wl,--no-as-needed -l:libOpenCL.so.1
export LD_LIBRARY_PATH="$PWD/artifacts/opencl${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
export POCL_CACHE_DIR="$PWD/artifacts/opencl/cache"

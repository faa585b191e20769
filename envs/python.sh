# Print a Python for which the lock has wheels, or say what to install. `make` runs this.
# An argument names the Python to use, which then only has to be new enough.

check='
import platform, sys
libc, version = platform.libc_ver()
old = libc == "glibc" and tuple(map(int, version.split(".")[:2])) < (2, 28)
if sys.version_info < (3, 11):
    print("is too old")
elif sys.version_info >= (3, 14):
    print("is too new for the wheels of the lock")
elif sys.platform == "darwin" and platform.machine() == "x86_64":
    print("is for Intel Macs, for which numba has no wheels; use Apple silicon, or Linux in a container")
elif old:
    print("runs on glibc %s and the wheels need 2.28; use a newer system or a container" % version)
'

if [ $# -gt 0 ]; then
  problem=$("$1" -c "$check") || exit 1
  [ -z "$problem" ] || echo "note: $1 $problem" >&2
  [ "$problem" != "is too old" ] && echo "$1"
  exit
fi

problems=
for python in python3 python3.13 python3.12 python3.11; do
  problem=$("$python" -c "$check" 2>/dev/null) || continue
  [ -n "$problem" ] || { echo "$python" && exit; }
  problems="$problems$python $problem. "
done
echo "error: ${problems}The lock needs Python 3.11 to 3.13. Install one, for example with" \
  "\`uv python install 3.13\`, or name one to try: make PYTHON=/path/to/python" >&2
exit 1

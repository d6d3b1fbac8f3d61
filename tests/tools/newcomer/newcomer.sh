#!/usr/bin/env bash
# newcomer.sh FOLDER SUITE MIRROR JOBS TARGET...
# Installs a minimal Debian in FOLDER/root, copies this checkout into it and makes each target there.
# An empty MIRROR stands for this machine's own. The logs stay in FOLDER, and so does a root that failed.
set -euo pipefail
folder=$(realpath -m "$1") suite=$2 mirror=$3 jobs=$4
root=$folder/root
most_demo_lines=40

fail() {
  echo "newcomer: $*" >&2
  exit 1
}

# Whatever is mounted from here on exists only for this process and its children, and ends with
# them, so that nothing can delete files through a mount that was left behind.
if (($$ != 1)); then
  mkdir -p "$folder"
  if ((EUID != 0)); then
    command -v sudo >/dev/null || fail "debootstrap and chroot need root, and there is no sudo"
    exec sudo --preserve-env=http_proxy,https_proxy,no_proxy "$0" "$@"
  fi
  unshare --mount --pid --fork true ||
    fail "this root may not make mount namespaces; a container needs --privileged"
  .ci/install-packages debootstrap debian-archive-keyring
  exec unshare --mount --pid --fork --kill-child --mount-proc "$0" "$@"
fi
trap 'exit 130' INT TERM
shift 4

# apt itself reads its sources, in either format.
listed_mirror() {
  # shellcheck disable=SC2016 # apt's own variable
  apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p
}

own_mirror() {
  [[ -n $(listed_mirror) ]] || apt-get -qq update >&2
  local uri
  uri=$(listed_mirror)
  uri=${uri%/}
  if [[ $uri == mirror+file:* ]]; then  # a file of mirrors, as cloud images have
    uri=$(awk '/^[a-z]/ { print $1; exit }' "${uri#mirror+file:}")
  fi
  echo "$uri"
}

# What lets this machine reach its mirror must let the new one do so too.
use_own_proxies() {
  local host=${mirror#*://} scheme proxy
  for scheme in http https; do
    proxy=
    eval "$(apt-config shell proxy Acquire::$scheme::Proxy proxy "Acquire::$scheme::Proxy::${host%%[:/]*}")"
    case $proxy in
      "") ;;
      DIRECT | false) unset ${scheme}_proxy ;;
      *) export ${scheme}_proxy="$proxy" ;;
    esac
  done
}

install_debian() {
  .ci/quietly "Installing Debian $suite" "$folder/debootstrap.log" \
    debootstrap --variant=minbase --include=make,ca-certificates "$suite" "$root" "$mirror"
  local file
  for file in /etc/hosts /etc/ssl/certs/ca-certificates.crt; do
    if [[ -e $file ]]; then cp "$file" "$root$file"; fi
  done
  echo force-unsafe-io >"$root/etc/dpkg/dpkg.cfg.d/throwaway"
  printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$root/usr/sbin/policy-rc.d"  # start no service
}

[[ -n $mirror ]] || mirror=$(own_mirror)
[[ -n $mirror ]] || fail "apt's sources name no Debian mirror: give one with MIRROR=URL"
use_own_proxies

.ci/remove-folder "$root"
rm -f "$folder"/*.log
install_debian
mkdir "$root/root/bqemu"
tar --create --exclude-vcs --exclude=./build --exclude="./${folder#"$PWD"/}" --exclude-tag-all=CMakeCache.txt . |
  tar --extract --no-same-owner --directory "$root/root/bqemu"
mount -t proc proc "$root/proc"
mount -t devpts -o newinstance,ptmxmode=666 devpts "$root/dev/pts"

mapfile -t proxies < <(env | grep -iE '^(https?|no)_proxy=')
in_root=(env -i "${proxies[@]}" HOME=/root PATH=/usr/sbin:/usr/bin unshare --root "$root" --wd /root/bqemu)
for target in "$@"; do
  log=$folder/$target.log
  .ci/quietly "make $target" "$log" "${in_root[@]}" make "$target" JOBS="$jobs"
  ! grep -shE -A8 '^CMake .*Warning|: warning: .*\[-W' "$log" "$root/root/bqemu/build/demo/build.log" ||
    fail "CMake or the compiler warned"
  if [[ $target == demo ]]; then
    cat "$log"
    (($(wc -l <"$log") <= most_demo_lines)) || fail "make demo printed more than $most_demo_lines lines"
    .ci/quietly "cmake --install" "$folder/install.log" "${in_root[@]}" cmake --install build
  fi
done

umount "$root/proc" "$root/dev/pts"
.ci/remove-folder "$root"
echo "newcomer: passed on Debian $suite: make $*"

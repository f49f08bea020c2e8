#!/bin/sh
# Makes new namespaces look like a machine of their own, and runs a command there: node.sh SCRATCH COMMAND…
set -eu
[ $$ = 1 ] || { echo 'Only "npm run cluster" may run this, in new namespaces.' >&2; exit 1; }
scratch=$1
shift

hostname pawl-node
echo '127.0.0.1 localhost pawl-node ota.pawl.test admin.pawl.test' > "$scratch/hosts"
mount --bind "$scratch/hosts" /etc/hosts
for folder in /run /var/lib /var/log; do mount -t tmpfs tmpfs $folder; done

# The kubelet would write these to the host's kernel. It finds them already set, in plain files.
for setting in vm/overcommit_memory=1 vm/panic_on_oom=0 kernel/panic=10 kernel/panic_on_oops=1 \
  kernel/keys/root_maxkeys=1000000 kernel/keys/root_maxbytes=25000000; do
  file=$(mktemp -p /run)
  echo "${setting#*=}" > "$file"
  [ ! -e "/proc/sys/${setting%=*}" ] || mount --bind "$file" "/proc/sys/${setting%=*}"
done

# Mounted afresh, /sys shows this network and this cgroup alone.
trees=$(sed -n 's/^[1-9][0-9]*:\([^:]*\):.*/\1/p' /proc/self/cgroup)
umount --recursive /sys/fs/cgroup
mount -t sysfs sysfs /sys
if [ -z "$trees" ]; then
  mount -t cgroup2 cgroup2 /sys/fs/cgroup
  # A group that hands its controllers down may hold no process.
  mkdir /sys/fs/cgroup/init
  echo $$ > /sys/fs/cgroup/init/cgroup.procs
  sed 's/[a-z_]\+/+&/g' /sys/fs/cgroup/cgroup.controllers > /sys/fs/cgroup/cgroup.subtree_control
else
  mount -t tmpfs tmpfs /sys/fs/cgroup
  for tree in $trees; do
    mkdir "/sys/fs/cgroup/${tree#name=}"
    mount -t cgroup -o "$tree" cgroup "/sys/fs/cgroup/${tree#name=}"
  done
fi
mount --make-rshared /

# Pods are on a bridge. Postgres, NATS and S3 listen on loopback, which pods know as 10.245.0.1.
ip link set lo up
ip link add pods address 02:00:00:00:00:01 type bridge
ip address add 10.244.0.1/24 dev pods
ip link set pods up
ip route add 10.96.0.0/16 dev pods
ip address add 10.245.0.1/32 dev lo
echo 1 > /proc/sys/net/ipv4/conf/pods/route_localnet
nft -f - << 'END'
table ip backends {
  chain pods { type nat hook prerouting priority -100; ip daddr 10.245.0.1 dnat to 127.0.0.1; }
  chain node { type nat hook output priority -100; ip daddr 10.245.0.1 dnat to 127.0.0.1; }
}
END

# No exec: as the first process, the shell reaps what the container runtime leaves.
"$@"

package main

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
)

// slurmConf is one node that claims two processors. NoInAddrAny and NoCtldInAddrAny
// make the daemons listen at the address of the host's name alone.
const slurmConf = `ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={controller}
SlurmdPort={node}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
AuthInfo=socket={dir}/munge.socket,cred_expire=5
StateSaveLocation={dir}/state
SlurmdSpoolDir={dir}/spool
SlurmctldPidFile={dir}/slurmctld.pid
SlurmdPidFile={dir}/slurmd.pid
SlurmctldLogFile={dir}/slurmctld.log
SlurmdLogFile={dir}/slurmd.log
PlugStackConfig={dir}/plugstack.conf
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=node NodeHostname={host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=node Default=YES
`

// startSlurm runs a cluster until the test ends, and points Slurm's commands at it.
func startSlurm(t *testing.T) {
	t.Setenv("PATH", os.Getenv("PATH")+":/usr/sbin")
	for _, tool := range []string{"munged", "slurmctld", "slurmd", "sbatch"} {
		testenv.Tool(t, tool)
	}
	me, err := user.Current()
	if err != nil {
		t.Fatal(err)
	}
	dir, ports := t.TempDir(), freePorts(t, 2)
	conf := strings.NewReplacer("{dir}", dir, "{user}", me.Username, "{host}", loopbackName(t),
		"{controller}", fmt.Sprint(ports[0]), "{node}", fmt.Sprint(ports[1])).Replace(slurmConf)
	for name, content := range map[string]string{"slurm.conf": conf, "munge.key": rand.Text() + rand.Text()} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("SLURM_CONF", filepath.Join(dir, "slurm.conf"))
	for _, name := range []string{"state", "spool"} {
		if err := os.Mkdir(filepath.Join(dir, name), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	for _, folder := range []string{filepath.Dir(dir), dir} {
		if err := os.Chmod(folder, 0o755); err != nil { // munged wants its socket within everyone's reach
			t.Fatal(err)
		}
	}

	startDaemon(t, "munged", "--foreground", "--socket="+dir+"/munge.socket", "--key-file="+dir+"/munge.key",
		"--pid-file="+dir+"/munge.pid", "--seed-file="+dir+"/munge.seed")
	waitUntil(t, "munged listens", 50*time.Millisecond, func() bool { return bytesIn(dir, "munge.pid") != nil })
	startDaemon(t, "slurmctld", "-D")
	startDaemon(t, "slurmd", "-D", "-N", "node")
	waitUntil(t, "the node is idle", 300*time.Millisecond, func() bool {
		state, _ := exec.Command("sinfo", "--noheader", "--format=%t").Output()
		return string(state) == "idle\n"
	})
	for _, port := range ports {
		if listening := fmt.Sprintf(" 0100007F:%04X 00000000:0000 0A", port); !bytes.Contains(bytesIn("/proc/net/tcp"), []byte(listening)) {
			t.Fatalf("port %d is not bound to loopback", port)
		}
	}
	t.Cleanup(func() {
		outputOf(t, exec.Command("scancel", "--partition=all"))
		awaitEmptyQueue(t)
	})
}

// loopbackName returns the host's short name, if Slurm's listening there exposes nothing.
func loopbackName(t *testing.T) string {
	name, err := os.Hostname()
	if err != nil {
		t.Fatal(err)
	}
	addresses, _ := net.DefaultResolver.LookupIP(t.Context(), "ip4", name)
	if len(addresses) == 0 || slices.ContainsFunc(addresses, func(ip net.IP) bool { return ip.String() != "127.0.0.1" }) {
		t.Skipf("needs the host's name, %s, to stand for 127.0.0.1 alone", name)
	}
	short, _, _ := strings.Cut(name, ".")
	return short
}

func freePorts(t *testing.T, n int) (ports []int) {
	for range n {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		defer listener.Close()
		ports = append(ports, listener.Addr().(*net.TCPAddr).Port)
	}
	return ports
}

func startDaemon(t *testing.T, name string, args ...string) {
	var log bytes.Buffer
	daemon := exec.Command(name, args...)
	daemon.Stdout, daemon.Stderr, daemon.WaitDelay = &log, &log, time.Second
	daemon.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	if err := daemon.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = daemon.Process.Kill() // it has no state worth saving, and may have died
		_ = daemon.Wait()
		if t.Failed() {
			t.Logf("%s:\n%s", name, &log)
		}
	})
}

func awaitEmptyQueue(t *testing.T) {
	waitUntil(t, "the queue is empty", 300*time.Millisecond, func() bool { return outputOf(t, exec.Command("squeue", "--noheader")) == "" })
}

func TestSlurm(t *testing.T) {
	testenv.Slow(t)
	startSlurm(t)
	dir := filepath.Join(t.TempDir(), `it's "$HOME" at 100%a`)
	if err := os.Mkdir(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	metrolight := func(args ...string) string { return outputOf(t, programIn(dir, "metrolight", args...)) }
	flags := []string{"cornell", "--resolution=32x32", "--spp=4000"}

	refusal, err := programIn(dir, "metrolight", "submit", "cornell", "--spp=1", "--shards=1001", "--", "--hold").CombinedOutput()
	if err == nil || !strings.Contains(string(refusal), "MaxArraySize") {
		t.Fatalf("one shard too many gives %v, and %q", err, refusal)
	}

	said := metrolight(slices.Concat([]string{"submit"}, flags, []string{"--shards=2", "--checkpoint-every=1ms", "-o", "a $b.pfm", "--", "--hold"})...)
	found := regexp.MustCompile(`job (\d+) renders 2 shards in (.*)\njob (\d+) merges`).FindStringSubmatch(said)
	if found == nil {
		t.Fatalf("submit said %q", said)
	}
	array, folder, merge := found[1], filepath.Join(dir, found[2]), found[3]
	slurm := func(name string, args ...string) string { return outputOf(t, exec.Command(name, args...)) }
	task, saved := array+"_1", []byte(nil)
	interrupt := func(name string, args ...string) {
		waitUntil(t, "the first shard saves", 10*time.Millisecond, func() bool { return !bytes.Equal(bytesIn(folder, "shard-1.checkpoint"), saved) })
		slurm(name, args...)
	}

	// The first task is killed outright and requeued, and then pre-empted. The second is
	// held meanwhile, so that the merge still has something to wait for.
	slurm("scontrol", "release", task+","+merge)
	interrupt("scancel", "--signal=KILL", "--batch", task)
	waitUntil(t, "the task is dead", 100*time.Millisecond, func() bool { return slurm("squeue", "--noheader", "--states=RUNNING,COMPLETING") == "" })
	saved = bytesIn(folder, "shard-1.checkpoint")
	if said := metrolight("merge", filepath.Join(folder, "shard-1.checkpoint")); !strings.Contains(said, "unfinished") {
		t.Fatalf("the task was killed too late: %s", said)
	}
	slurm("scontrol", "requeue", task)
	interrupt("scontrol", "requeue", task)
	slurm("scontrol", "release", array+"_2")
	awaitEmptyQueue(t)

	if log := string(bytesIn(folder, "shard-1.log")); !strings.Contains(log, "metrolight: interrupted") || !strings.Contains(slurm("scontrol", "show", "job", task), "Restarts=2") {
		t.Errorf("the task was not restarted twice:\n%s", log)
	}
	for _, shard := range []string{"1", "2"} {
		metrolight(slices.Concat([]string{"render"}, flags, []string{"--shard", shard + "/2", "--checkpoint", shard})...)
	}
	metrolight("merge", "1", "2", "-o", "alone.pfm")
	if !bytes.Equal(bytesIn(dir, "a $b.pfm"), bytesIn(dir, "alone.pfm")) {
		t.Errorf("the picture is not that of shards left alone:\n%s", bytesIn(folder, "merge.log"))
	}

	// Two tasks share the frames that are missing, and give those of a render here.
	turntable := strings.Fields("cornell --resolution=16x16 --spp=8 --turntable=4 --auto-exposure")
	metrolight(slices.Concat([]string{"render"}, turntable, []string{"-o", "here#.png"})...)
	metrolight(slices.Concat([]string{"render"}, turntable, []string{"-o", "a $b/#.png", "--frames=2"})...)
	if said := metrolight(slices.Concat([]string{"submit"}, turntable, []string{"-o", "a $b/#.png", "--shards=2"})...); !strings.Contains(said, "renders the frames 1,3-4") {
		t.Errorf("submit said %q", said)
	}
	awaitEmptyQueue(t)
	for _, name := range []string{"1.png", "2.png", "3.png", "4.png"} {
		if !bytes.Equal(bytesIn(dir, "a $b", name), bytesIn(dir, "here"+name)) {
			t.Errorf("%s is not the frame that was rendered here", name)
		}
	}
}

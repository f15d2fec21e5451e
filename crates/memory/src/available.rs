//! The memory that the machine, the process's limits and its control groups leave.

use std::fs::read_to_string;
use std::path::Path;

/// Refuses to let `what` take `bytes` of memory that the process cannot get.
pub fn ensure_memory(bytes: u64, what: &str) -> Result<(), String> {
    const NOT_WORTH_ASKING: u64 = 16 << 20;
    match (bytes > NOT_WORTH_ASKING).then(available_memory).flatten() {
        Some(free) if bytes > free => Err(format!(
            "{what} would take about {} MB of memory, but only {} MB is available",
            bytes / 1_000_000,
            free / 1_000_000
        )),
        _ => Ok(()),
    }
}

/// The bytes that this process may still allocate, where the system tells.
pub fn available_memory() -> Option<u64> {
    let machine = field("/proc/meminfo", "MemAvailable:").map(|kilobytes| kilobytes * 1024);
    let mapped = field("/proc/self/status", "VmSize:").unwrap_or(0) * 1024;
    let address_space = field("/proc/self/limits", "Max address space");
    let unmapped = address_space.map(|limit| limit.saturating_sub(mapped));
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let in_groups = cgroup_room(Path::new("/sys/fs/cgroup"), &groups);
    [machine, unmapped, in_groups].into_iter().flatten().min()
}

/// The files of a memory controller.
struct Controller {
    folder: &'static str,
    limits: &'static [&'static str],
    usage: &'static str,
    /// The lines of `memory.stat` that count what the kernel would give back.
    caches: &'static [&'static str],
}

const VERSION_2: Controller = Controller {
    folder: "",
    limits: &["memory.max", "memory.high"],
    usage: "memory.current",
    caches: &["active_file ", "inactive_file ", "slab_reclaimable "],
};
const VERSION_1: Controller = Controller {
    folder: "memory",
    limits: &["memory.limit_in_bytes"],
    usage: "memory.usage_in_bytes",
    caches: &["total_active_file ", "total_inactive_file "],
};

impl Controller {
    /// The limit of `group`, less what all its processes hold.
    fn room(&self, group: &Path) -> Option<u64> {
        let limit = self.limits.iter().filter_map(|file| field(group.join(file), "")).min()?;
        let cached = self.caches.iter().filter_map(|line| field(group.join("memory.stat"), line));
        let usage = field(group.join(self.usage), "").unwrap_or(0);
        Some(limit.saturating_sub(usage.saturating_sub(cached.sum())))
    }
}

/// The least room in the control `groups` of a process, and in those above them.
fn cgroup_room(root: &Path, groups: &str) -> Option<u64> {
    let room_along = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let controller = match controllers {
            "" => VERSION_2,
            "memory" => VERSION_1,
            _ => return None,
        };
        let top = root.join(controller.folder);
        Path::new(group).ancestors().filter_map(|group| controller.room(&top.join(group))).min()
    };
    groups.lines().filter_map(room_along).min()
}

/// The number after `label` in a file of the kernel's.
fn field(file: impl AsRef<Path>, label: &str) -> Option<u64> {
    let text = read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_room_in_a_group_is_what_all_its_processes_leave() {
        let root = tempfile::tempdir().unwrap();
        let write = |file: &str, text: &str| {
            let path = root.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        };
        write("job/step/memory.max", "max\n");
        assert_eq!(cgroup_room(root.path(), "0::/job/step\n"), None);
        write("job/memory.max", "1000\n");
        write("job/memory.current", "700\n");
        write("job/memory.stat", "anon 500\ninactive_file 150\nactive_file 50\n");
        assert_eq!(cgroup_room(root.path(), "0::/job/step\n"), Some(500));
        write("job/memory.high", "600\n");
        assert_eq!(cgroup_room(root.path(), "0::/job/step\n"), Some(100));
        write("memory/old/memory.limit_in_bytes", "900\n");
        write("memory/old/memory.usage_in_bytes", "850\n");
        assert_eq!(cgroup_room(root.path(), "5:cpu:/x\n4:memory:/old\n"), Some(50));
    }
}

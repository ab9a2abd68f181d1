//! `pds completions` and `pds man`.

use crate::Sandbox;

#[test]
fn every_shell_gets_the_flags() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = sandbox.ok(&format!("completions {shell}")).stdout;
        assert!(script.contains("subset-of") && script.contains("stipple"), "{shell}");
    }
    assert!(sandbox.refused("completions csh").contains("zsh"));
}

#[cfg(target_os = "linux")]
#[test]
fn bash_completes_a_flag() {
    let sandbox = Sandbox::new();
    let script = sandbox.ok("completions bash").stdout
        + "COMP_WORDS=(pds thin --prio); COMP_CWORD=2; _pds pds --prio thin; echo $COMPREPLY";
    sandbox.write("complete.sh", script);
    let output = std::process::Command::new("bash").arg(sandbox.path("complete.sh")).output();
    assert_eq!(output.unwrap().stdout, b"--priority\n");
}

#[test]
fn each_command_gets_a_man_page() {
    let sandbox = Sandbox::new();
    sandbox.ok("man man/man1");
    let page = |name: &str| String::from_utf8(sandbox.read(&format!("man/man1/{name}.1"))).unwrap();
    assert!(page("pds").contains("pds\\-sample(1)"));
    assert!(page("pds-thin").contains("\\-\\-priority"));
    assert!(sandbox.refused("man man/man1/pds.1").contains("pds.1"));
}

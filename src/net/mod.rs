//! HTTP: the one client, and a server on the loopback address.

pub mod loopback;

use std::sync::LazyLock;

use ureq::Agent;
use ureq::tls::{Certificate, RootCerts, TlsConfig};

/// Made on first use, since loading the system's certificates takes a while. Each request sets its
/// own limits.
pub static AGENT: LazyLock<Agent> = LazyLock::new(|| {
    let installed = rustls_native_certs::load_native_certs().certs;
    // A bare container may have no certificates at all.
    let roots = if installed.is_empty() {
        RootCerts::WebPki
    } else {
        RootCerts::from(
            installed
                .iter()
                .map(|der| Certificate::from_der(der).to_owned()),
        )
    };
    Agent::config_builder()
        .tls_config(TlsConfig::builder().root_certs(roots).build())
        .user_agent(concat!("ogbuild/", env!("CARGO_PKG_VERSION")))
        .build()
        .into()
});

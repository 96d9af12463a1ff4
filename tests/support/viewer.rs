//! A running `kiwic view`.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use super::Sandbox;

/// Stopped when dropped.
pub struct Viewer {
    process: Child,
    pub url: String,
}

pub struct Response {
    pub status: u16,
    pub head: String,
    pub body: String,
}

impl Viewer {
    pub fn start(sandbox: &Sandbox, image: &str) -> Self {
        let mut command = sandbox.command();
        command
            .args(["view", image, "--port", "0"])
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut viewer = Self {
            process: command.spawn().unwrap(),
            url: String::new(),
        };
        let mut lines = BufReader::new(viewer.process.stdout.take().unwrap()).lines();
        viewer.url = lines
            .next()
            .expect("the viewer prints its address")
            .unwrap();
        viewer
    }

    /// `127.0.0.1:PORT`.
    pub fn address(&self) -> &str {
        self.url.trim_start_matches("http://").trim_end_matches('/')
    }

    pub fn get(&self, target: &str) -> Response {
        self.send(&format!("GET {target}"), self.address())
    }

    /// A connection on which `text` has been sent.
    pub fn open(&self, text: &str) -> TcpStream {
        let mut stream = TcpStream::connect(self.address()).unwrap();
        let limit = std::time::Duration::from_secs(120);
        stream.set_read_timeout(Some(limit)).unwrap();
        stream.write_all(text.as_bytes()).unwrap();
        stream
    }

    /// `request` is a method and a target. It always goes to this viewer, whatever `host` says.
    pub fn send(&self, request: &str, host: &str) -> Response {
        let head = format!("{request} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n");
        let mut stream = self.open(&head);
        let mut bytes = Vec::new();
        stream.read_to_end(&mut bytes).unwrap();
        let text = String::from_utf8_lossy(&bytes);
        let (head, body) = text.split_once("\r\n\r\n").unwrap();
        Response {
            status: head[9..12].parse().unwrap(),
            head: head.into(),
            body: body.into(),
        }
    }
}

impl Response {
    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        assert_eq!(self.status, 200, "{}", self.body);
        serde_json::from_str(&self.body).unwrap()
    }
}

impl Drop for Viewer {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

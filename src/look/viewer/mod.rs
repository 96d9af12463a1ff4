//! The web server of `kiwic view`: one page and the answers to its questions, on loopback only.

mod answers;
mod parcel;
mod query;

use std::borrow::Cow;
use std::io::{self, Write};
use std::net::{Ipv4Addr, TcpListener};

use kiwic_emit::Image;
use tiny_http::{Method, Request, Server, StatusCode};

use self::answers::Answers;
use self::query::Query;
use super::render::fonts::Face;
use crate::{Error, ErrorKind};

/// A long route must not hold up the map.
const WORKERS: usize = 4;

/// The page may load its own files and ask its own server; no other page may embed either.
const HEADERS: [(&str, &str); 5] = [
    (
        "Content-Security-Policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; img-src 'self'; \
         connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("Cross-Origin-Resource-Policy", "same-origin"),
    ("X-Content-Type-Options", "nosniff"),
    ("Referrer-Policy", "no-referrer"),
    // The next image may be served at the same address.
    ("Cache-Control", "no-store"),
];

struct Reply {
    status: u16,
    content_type: &'static str,
    body: Cow<'static, [u8]>,
}

impl Reply {
    /// Asks the browser to close the connection. tiny_http may queue a new connection behind open
    /// ones, which would stall the page, and its own responses cannot carry that header.
    fn write(&self, with_body: bool, out: &mut dyn Write) -> io::Result<()> {
        let (status, length) = (StatusCode(self.status), self.body.len().to_string());
        write!(
            out,
            "HTTP/1.1 {} {}\r\n",
            status.0,
            status.default_reason_phrase()
        )?;
        let own = [
            ("Content-Type", self.content_type),
            ("Content-Length", &length),
            ("Connection", "close"),
        ];
        for (name, value) in HEADERS.into_iter().chain(own) {
            write!(out, "{name}: {value}\r\n")?;
        }
        out.write_all(b"\r\n")?;
        out.write_all(if with_body { &self.body } else { &[] })?;
        out.flush()
    }

    fn refusal(status: u16, reason: impl ToString) -> Self {
        let body = reason.to_string().into_bytes().into();
        Self {
            status,
            content_type: "text/plain; charset=utf-8",
            body,
        }
    }
}

/// The files of the page. Nothing is ever served from the disk.
fn file(path: &str) -> Option<Reply> {
    const SCRIPT: &str = "text/javascript; charset=utf-8";
    let (content_type, body): (_, &[u8]) = match path {
        "/" => (
            "text/html; charset=utf-8",
            include_bytes!("page/index.html"),
        ),
        "/viewer.css" => ("text/css; charset=utf-8", include_bytes!("page/viewer.css")),
        "/viewer.js" => (SCRIPT, include_bytes!("page/viewer.js")),
        "/camera.js" => (SCRIPT, include_bytes!("page/camera.js")),
        "/gestures.js" => (SCRIPT, include_bytes!("page/gestures.js")),
        "/panel.js" => (SCRIPT, include_bytes!("page/panel.js")),
        "/search.js" => (SCRIPT, include_bytes!("page/search.js")),
        "/icon.svg" => ("image/svg+xml", include_bytes!("page/icon.svg")),
        "/regular.ttf" => ("font/ttf", Face::Regular.file()),
        "/bold.ttf" => ("font/ttf", Face::Bold.file()),
        "/italic.ttf" => ("font/ttf", Face::Italic.file()),
        _ => return None,
    };
    Some(Reply {
        status: 200,
        content_type,
        body: body.into(),
    })
}

/// A site that points its own name at 127.0.0.1 still sends that name. The port is not compared,
/// so that the viewer works through a tunnel.
fn is_loopback(host: &str) -> bool {
    let name = match host.rsplit_once(':') {
        Some((name, port)) if port.parse::<u16>().is_ok() => name,
        _ => host,
    };
    ["127.0.0.1", "localhost", "[::1]"]
        .iter()
        .any(|own| name.eq_ignore_ascii_case(own))
}

pub(crate) struct Viewer<'a> {
    server: Server,
    port: u16,
    answers: Answers<'a>,
}

impl<'a> Viewer<'a> {
    /// Listens on `port`, or on a free one if that is 0. `name` is the page's title.
    pub fn bind(image: &'a Image, name: &str, port: u16) -> Result<Self, Error> {
        let answers = Answers::new(image, name)?;
        let failed = |cause: &dyn std::fmt::Display| {
            Error::machine(format!(
                "cannot listen on 127.0.0.1:{port}: {cause}; --port 0 takes any free port"
            ))
        };
        let listener =
            TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(|cause| failed(&cause))?;
        let port = listener
            .local_addr()
            .map_err(|cause| failed(&cause))?
            .port();
        let server = Server::from_listener(listener, None).map_err(|cause| failed(&cause))?;
        Ok(Self {
            server,
            port,
            answers,
        })
    }

    pub fn url(&self) -> String {
        format!("http://127.0.0.1:{}/", self.port)
    }

    /// Returns only if the machine stops taking connections.
    pub fn serve(&self) -> Error {
        std::thread::scope(|scope| {
            for _ in 0..WORKERS {
                scope.spawn(|| {
                    self.server
                        .incoming_requests()
                        .for_each(|request| self.respond(request));
                    // Only one worker hears of the failure; each wakes the next.
                    self.server.unblock();
                });
            }
        });
        Error::machine(format!("{} takes no more connections", self.url()))
    }

    fn respond(&self, request: Request) {
        let reply = self.reply(&request);
        let with_body = *request.method() != Method::Head;
        // A browser that has moved on is no fault.
        let _ = reply.write(with_body, &mut request.into_writer());
    }

    fn reply(&self, request: &Request) -> Reply {
        let hosts = request
            .headers()
            .iter()
            .filter(|header| header.field.equiv("Host"));
        if !matches!(hosts.collect::<Vec<_>>()[..], [host] if is_loopback(host.value.as_str())) {
            return Reply::refusal(
                403,
                format_args!("the viewer answers only as {}", self.url()),
            );
        }
        if !matches!(request.method(), Method::Get | Method::Head) {
            return Reply::refusal(405, "the viewer answers only GET and HEAD");
        }
        let (path, query) = request.url().split_once('?').unwrap_or((request.url(), ""));
        let query = Query::new(query);
        let answer = match path {
            "/api/image" => Ok(self.answers.image()),
            "/api/map" => self.answers.map(&query),
            "/api/parcel" => self.answers.parcel(&query),
            "/api/search" => self.answers.search(&query),
            "/api/route" => self.answers.route(&query),
            _ => return file(path).unwrap_or_else(|| Reply::refusal(404, "there is no such page")),
        };
        match answer {
            Ok(json) => Reply {
                status: 200,
                content_type: "application/json",
                body: json.to_string().into_bytes().into(),
            },
            Err(error) => match error.kind() {
                ErrorKind::Usage => Reply::refusal(400, error),
                ErrorKind::Data => Reply::refusal(422, error),
                ErrorKind::Machine => Reply::refusal(500, error),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_names_of_loopback_are_hosts() {
        for host in [
            "127.0.0.1:8722",
            "LocalHost:9000",
            "localhost",
            "[::1]:80",
            "[::1]",
        ] {
            assert!(is_loopback(host), "{host}");
        }
        for host in [
            "",
            "maps.example:8722",
            "127.0.0.1.example",
            "localhost:80@maps.example",
        ] {
            assert!(!is_loopback(host), "{host}");
        }
    }
}

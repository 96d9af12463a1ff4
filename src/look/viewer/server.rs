//! HTTP for the viewer. One thread keeps the connections, so a slow client holds up no worker.
//! A request's body is never read.

use std::convert::Infallible;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, mpsc};
use std::time::Duration;

use http_body_util::Full;
use hyper::body::{Bytes, Incoming};
pub(super) use hyper::http::request::Parts as Request;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Response, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::TcpListener;
use tokio::sync::oneshot;

/// A long route must not hold up the map.
const WORKERS: usize = 4;
/// How long a connection may take over the head of its next request.
const PATIENCE: Duration = Duration::from_secs(10);
/// The wait for a file descriptor to become free.
const PAUSE: Duration = Duration::from_millis(50);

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

pub(super) struct Reply {
    status: StatusCode,
    content_type: &'static str,
    body: Bytes,
}

impl Reply {
    pub fn of(content_type: &'static str, body: impl Into<Bytes>) -> Self {
        Self {
            status: StatusCode::OK,
            content_type,
            body: body.into(),
        }
    }

    pub fn refusal(status: StatusCode, reason: impl ToString) -> Self {
        Self {
            status,
            ..Self::of("text/plain; charset=utf-8", reason.to_string())
        }
    }

    fn into_response(self) -> hyper::http::Result<Response<Full<Bytes>>> {
        let mut response = Response::builder().status(self.status);
        for (name, value) in HEADERS {
            response = response.header(name, value);
        }
        (response.header("Content-Type", self.content_type)).body(self.body.into())
    }
}

type Job = (Request, oneshot::Sender<Reply>);

/// Answers each request with what `reply` makes of it.
pub(super) fn run(
    listener: &std::net::TcpListener,
    reply: impl Fn(&Request) -> Reply + Sync,
) -> io::Result<Infallible> {
    let (jobs, queue) = mpsc::channel::<Job>();
    let queue = Mutex::new(queue);
    let next = || queue.lock().ok()?.recv().ok();
    std::thread::scope(|scope| {
        for _ in 0..WORKERS {
            scope.spawn(|| {
                // A browser that has moved on needs no answer, and one failure ends no worker.
                for (request, asker) in std::iter::from_fn(next).filter(|it| !it.1.is_closed()) {
                    let _ = catch_unwind(AssertUnwindSafe(|| asker.send(reply(&request)).is_ok()));
                }
            });
        }
        let mut runtime = tokio::runtime::Builder::new_current_thread();
        (runtime.enable_all().build()?).block_on(accept(listener.try_clone()?, jobs))
    })
}

async fn accept(
    listener: std::net::TcpListener,
    jobs: mpsc::Sender<Job>,
) -> io::Result<Infallible> {
    listener.set_nonblocking(true)?;
    let listener = TcpListener::from_std(listener)?;
    let mut http = http1::Builder::new();
    (http.timer(TokioTimer::new()))
        .header_read_timeout(PATIENCE)
        .title_case_headers(true);
    loop {
        let Ok((stream, _)) = listener.accept().await else {
            tokio::time::sleep(PAUSE).await;
            continue;
        };
        let jobs = jobs.clone();
        let service = service_fn(move |request: hyper::Request<Incoming>| {
            let (asker, answer) = oneshot::channel();
            // If no worker takes the job, the answer below says so.
            let _ = jobs.send((request.into_parts().0, asker));
            let failed = |_| Reply::refusal(StatusCode::INTERNAL_SERVER_ERROR, "the viewer failed");
            async move { answer.await.unwrap_or_else(failed).into_response() }
        });
        tokio::spawn(http.serve_connection(TokioIo::new(stream), service));
    }
}

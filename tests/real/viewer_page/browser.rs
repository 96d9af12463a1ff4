//! Headless Chromium, driven over the DevTools protocol with the events of a real mouse.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tempfile::TempDir;

pub const WINDOW: Point = [1280.0, 800.0];
/// Only a test that has failed waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

const FLAGS: [&str; 9] = [
    "--headless",
    "--no-sandbox",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--remote-debugging-pipe",
];

pub type Point = [f64; 2];

/// One tab. The browser ends when this is dropped.
pub struct Browser {
    process: Child,
    messages: Receiver<Value>,
    session: Option<Value>,
    calls: u64,
    events: Vec<Value>,
    _profile: TempDir,
}

impl Browser {
    pub fn open(url: &str) -> Self {
        let profile = tempfile::tempdir().unwrap();
        // Chromium reads commands from descriptor 3 and answers on 4.
        let mut process = Command::new("sh")
            .args([
                "-c",
                r#"exec chromium "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#,
                "sh",
            ])
            .args(FLAGS)
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .arg("about:blank")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (sender, messages) = mpsc::channel();
        let output = BufReader::new(process.stdout.take().unwrap()).split(0);
        std::thread::spawn(move || {
            let mut parsed = output.map_while(|bytes| serde_json::from_slice(&bytes.ok()?).ok());
            parsed.try_for_each(|message| sender.send(message))
        });
        let mut browser = Self {
            process,
            messages,
            session: None,
            calls: 0,
            events: Vec::new(),
            _profile: profile,
        };
        let tab = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let mut attached = browser.call(
            "Target.attachToTarget",
            json!({ "targetId": tab["targetId"], "flatten": true }),
        );
        browser.session = Some(attached["sessionId"].take());
        for domain in ["Network", "Runtime", "Log"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        let [width, height] = WINDOW.map(|side| side as u32);
        let screen =
            json!({ "width": width, "height": height, "deviceScaleFactor": 1, "mobile": false });
        browser.call("Emulation.setDeviceMetricsOverride", screen);
        browser.call("Page.navigate", json!({ "url": url }));
        browser
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let mut command = json!({ "id": self.calls, "method": method, "params": params });
        if let Some(session) = &self.session {
            command["sessionId"] = session.clone();
        }
        let input = self.process.stdin.as_mut().unwrap();
        input
            .write_all(format!("{command}\0").as_bytes())
            .expect("is chromium installed?");
        loop {
            let mut message = self
                .messages
                .recv_timeout(PATIENCE)
                .expect("is chromium installed?");
            if message["id"] == self.calls {
                assert_eq!(message["error"], Value::Null, "{command}");
                return message["result"].take();
            }
            self.events.push(message);
        }
    }

    /// The value of a JavaScript expression; null if it throws.
    pub fn value(&mut self, expression: &str) -> Value {
        let question =
            json!({ "expression": expression, "returnByValue": true, "awaitPromise": true });
        self.call("Runtime.evaluate", question)["result"]["value"].take()
    }

    #[track_caller]
    pub fn wait_for(&mut self, condition: &str) {
        let deadline = Instant::now() + PATIENCE;
        while self.value(&format!("!!({condition})")) != true {
            assert!(
                Instant::now() < deadline,
                "never true: {condition}\n{:?}",
                self.errors()
            );
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    #[track_caller]
    pub fn text(&mut self, selector: &str) -> String {
        let text = self.value(&format!("document.querySelector({selector:?}).textContent"));
        text.as_str().expect(selector).to_owned()
    }

    pub fn count(&mut self, selector: &str) -> u64 {
        self.value(&format!("document.querySelectorAll({selector:?}).length"))
            .as_u64()
            .unwrap()
    }

    /// The middle of the first element for which `expression` stands.
    #[track_caller]
    pub fn middle_of(&mut self, expression: &str) -> Point {
        let middle = format!(
            "(r => [r.x + r.width / 2, r.y + r.height / 2])(({expression}).getBoundingClientRect())"
        );
        serde_json::from_value(self.value(&middle)).expect(expression)
    }

    fn mouse(&mut self, kind: &str, [x, y]: Point, buttons: u8) {
        let button = if kind == "mouseMoved" && buttons == 0 {
            "none"
        } else {
            "left"
        };
        let event = json!({ "type": kind, "x": x, "y": y, "button": button, "buttons": buttons, "clickCount": 1 });
        self.call("Input.dispatchMouseEvent", event);
    }

    pub fn drag(&mut self, from: Point, to: Point) {
        self.mouse("mouseMoved", from, 0);
        self.mouse("mousePressed", from, 1);
        for share in [0.25, 0.5, 0.75, 1.0] {
            self.mouse(
                "mouseMoved",
                [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * share),
                1,
            );
        }
        self.mouse("mouseReleased", to, 0);
    }

    pub fn click_at(&mut self, point: Point) {
        self.drag(point, point);
    }

    #[track_caller]
    pub fn click(&mut self, selector: &str) {
        let middle = self.middle_of(&format!("document.querySelector({selector:?})"));
        self.click_at(middle);
    }

    /// A negative `delta` turns the wheel away from the user.
    pub fn wheel(&mut self, [x, y]: Point, delta: f64) {
        let event = json!({ "type": "mouseWheel", "x": x, "y": y, "deltaX": 0, "deltaY": delta });
        self.call("Input.dispatchMouseEvent", event);
    }

    /// Types into the element that has the focus.
    pub fn write(&mut self, text: &str) {
        self.call("Input.insertText", json!({ "text": text }));
    }

    pub fn press(&mut self, key: &str) {
        for kind in ["keyDown", "keyUp"] {
            self.call(
                "Input.dispatchKeyEvent",
                json!({ "type": kind, "key": key }),
            );
        }
    }

    /// Returns the PNG, and keeps it in the build folder for people to look at.
    pub fn screenshot(&mut self, name: &str) -> Vec<u8> {
        let shot = self.call("Page.captureScreenshot", json!({}));
        let bytes = self.value(&format!(
            "Array.from(atob({}), c => c.charCodeAt(0))",
            shot["data"]
        ));
        let png: Vec<u8> = serde_json::from_value(bytes).unwrap();
        std::fs::write(
            Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.png")),
            &png,
        )
        .unwrap();
        png
    }

    fn events(&self, method: &str) -> impl Iterator<Item = &Value> {
        let events = self
            .events
            .iter()
            .filter(move |event| event["method"] == method);
        events.map(|event| &event["params"])
    }

    /// Every address that the page has asked for.
    pub fn requests(&self) -> Vec<String> {
        let urls = self
            .events("Network.requestWillBeSent")
            .map(|sent| &sent["request"]["url"]);
        urls.map(|url| url.as_str().unwrap().to_owned()).collect()
    }

    /// Exceptions, failed requests and breaches of the content security policy.
    pub fn errors(&self) -> Vec<String> {
        let logged = self
            .events("Log.entryAdded")
            .filter(|added| added["entry"]["level"] == "error");
        self.events("Runtime.exceptionThrown")
            .chain(logged)
            .map(Value::to_string)
            .collect()
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Chromium shuts down, with its helper processes, when its pipe is closed.
        drop(self.process.stdin.take());
        while self.messages.recv_timeout(Duration::from_secs(10)).is_ok() {}
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

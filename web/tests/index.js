// All tests run in one process, and share one browser.
import "./checking.js";
import "./drafts.js";
import "./editing.js";
import "./executing.js";
import "./exported.js";
import "./keys.js";
import "./krivine.js";
import "./layout.js";
import "./links.js";
import "./pasting.js";
import "./reducing.js";
import "./released.js";
import "./stepping.js";
import "./teaching.js";

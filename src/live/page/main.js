// Starts the page, as a live view or as a replay.
import {setText} from "./dom.js";
import {watch} from "./live.js";
import {replay} from "./replay.js";
import {Viewport} from "./viewport.js";

async function start() {
    const about = await (await fetch("about")).json();
    const viewport = new Viewport(about);
    document.title = `${about.title} - baitball`;
    setText("title", about.title);
    if (about.sections) {
        await watch(viewport, about.sections).catch(() => setText("notice", "The run has ended."));
    } else {
        replay(viewport, about.frames, about.outcome);
    }
}

start();

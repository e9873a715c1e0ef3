import {say} from "./dom.js";
import {watch} from "./live.js";
import {replay} from "./replay.js";
import {Screen} from "./screen.js";

async function start() {
    const about = await (await fetch("about")).json();
    const screen = new Screen(about);
    document.title = `${about.title} - baitball`;
    say("title", about.title);
    if (about.sections) {
        await watch(screen, about.sections).catch(() => say("notice", "The run has ended."));
    } else {
        replay(screen, about.frames);
    }
}

start();

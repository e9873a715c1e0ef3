#include "view/view.h"

#include "view/render/frame.h"

#define ZOOM 1.3 // pixels for each point, to suit a notebook

bool render_still(const Setup *setup, const Scene *scene, PictureFormat format, Text *bytes,
                  Error *error) {
    (void)error;
    const Drawing *drawing = setup->model->drawing;
    Framing framing = drawing_framing(drawing, &setup->scenario);
    framing_fit(&framing, scene, 1);
    DisplayList list = drawing_list(drawing, &framing, scene);
    const Picture picture = frame_of(&list);
    picture_encode(&picture, format, ZOOM, bytes);
    display_list_release(&list);
    return true;
}

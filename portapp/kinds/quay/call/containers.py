"""From a reader's box to a container of the instance, and back."""

from portapp.files.vessel.cargo import Box, Cell, Hazard, Overhang
from solvers.quay.cargo import Container

ContainerData = dict[str, object]
_LONGEST_TEXT = 200  # of the instance; a remark in a column of ports must not stop an import


def container_data(box: Box, cell: Cell, twin: bool) -> ContainerData:
    """The container as it stands in an instance file. What is unset is left out, since a ship has thousands."""
    data: ContainerData = {"id": box.id, "cell": str(cell), "size": box.size}
    if cell.row < 0 and cell.bay % 2:
        data["bay"] = cell.bay
    if twin:
        data["twin"] = True
    if box.kilograms and box.kilograms > 0:
        data["weight"] = round(box.kilograms) / 1000
    if box.full is not None:
        data["full"] = box.full
    if box.loaded_at:
        data["loaded_at"] = box.loaded_at[:_LONGEST_TEXT]
    if box.bound_for:
        data["bound_for"] = box.bound_for[:_LONGEST_TEXT]
    if box.operator:
        data["operator"] = box.operator[:_LONGEST_TEXT]
    if box.reefer:
        data["reefer"] = True
    if box.temperature is not None:
        data["temperature"] = round(box.temperature, 2)
    if box.hazards:
        data["dangerous"] = [hazard._asdict() for hazard in dict.fromkeys(box.hazards)]
    if box.oversize:
        data["oversize"] = True
    if box.overhang and any(box.overhang):
        data["overhang"] = {side: round(metres, 3) for side, metres in box.overhang._asdict().items() if metres > 0}
    if box.bundled:
        data["bundled"] = box.bundled
    return data


def box_of(container: Container, cell: Cell) -> Box:
    """The box from which `container_data` makes this container again."""
    return Box(
        cell,
        container.id,
        container.size,
        kilograms=1000 * container.weight if container.weight else None,
        loaded_at=container.loaded_at,
        bound_for=container.bound_for,
        oversize=container.oversize,
        full=container.full,
        operator=container.operator,
        reefer=container.reefer,
        temperature=container.temperature,
        hazards=tuple(Hazard(good.imdg_class, good.un_number) for good in container.dangerous),
        overhang=Overhang(**dict(container.overhang)) if container.overhang else None,
        bundled=container.bundled,
    )

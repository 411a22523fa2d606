"""The words of headers in English, Ukrainian and Russian, reduced to English terms."""

import re
import unicodedata
from functools import lru_cache

from core import quantities

# A term, and a pattern for the whole of each word that means it. The first match counts.
_TERMS = {
    "": r"of|the|in|at|to|no|per|value|carrier|centre|center|assigned|operating|working|nominal"
    r"|agl|above|dynamic|ratio|max|maximum|mean|в|у|по|на|за|до|над|з|с|для|робоч.*|рабоч.*|несуч.*"
    r"|несущ.*|централ.*|номінал.*|номинал.*|дин[аі]м.*|коеф.*|коэф.*|відношен.*|отношен.*|підвіс.*"
    r"|подвес.*|встановл.*|установ.*|координат.*|coordinates?|максимал.*|канал.*|channels?"
    r"|and|for|on|plane|mounting|main|lobe|rf|geographic.*|wgs|wgs84|і|та|и|із|зі|при|макс"
    r"|значен.*|площин.*|плоскост.*|поверхн.*|географ.*|головн.*|главн.*|пелюст.*|лепест.*"
    r"|спрямован.*|направленност.*|розміщен.*|размещен.*|присво[єе]н.*|середн.*|средн.*|фазов.*"
    r"|центр[ау]?|тракт.*|пристро.*|устройств.*|реальн.*|сумарн.*|суммарн.*|total",
    "transceiver": r"transceivers?|trx|при[йе].*переда.*|ретрансл.*|repeater",
    "tx": r"tx|transmi.*|переда[втчн].*|прд|пер",
    "rx": r"rx|recei(?!ved).*|recep.*|при[йе][мо].*|прм",
    "frequency": r"f|freqs?|frequenc.*|(рад[іи]о)?частот.*",
    "power": r"p|pwr|power|потужн.*|мощн.*",
    "erp": r"erp|евп|эим",
    "eirp": r"eirp|еівп|эиим",
    "effective": r"effective|equivalent|ефектив.*|эффектив.*|еквівал.*|эквивал.*",
    "isotropic": r"isotrop.*|[іи]зотроп.*",
    "radiated": r"radiated|випромінюван[ао]ї?|излучаем.*",
    "output": r"output|вих[іо]д.*|выход.*",
    "input": r"input|вх[іо]д.*",
    "antenna": r"ant|antennas?|aerial|антен.*",
    "height": r"h|z|heights?|висот.*|высот.*",
    "ground": r"ground|земл.*|рельєф.*|рельеф.*",
    "gain": r"g|gain|підсил.*|усилен.*|ку|кп",
    "azimuth": r"az|azimuth|bearing|азимут.*",
    "elevation": r"el|elevation|місця|места",
    "angle": r"angle|кут|угол",
    "direction": r"direction|напрям(ок|ку)?|направлени[ея]",
    "tilt": r"tilt|нахил.*|наклон.*",
    "polarization": r"pol|polari[sz]ation|поляриз.*",
    "feeder": r"feeder|feeders|cable|coax|feedline|ф[іи]дер.*|кабел.*|аф[тпу]",
    "specific": r"specific|погонн.*|питом.*|удельн.*",
    "length": r"length|len|довжин.*|длин.*",
    "loss": r"loss|losses|attenuation|втрат.*|потер.*|з[ага]+сан.*|затухан.*|о?п?о?слаблен.*"
    r"|придушен.*|подавлен.*",
    "emission": r"emissions?|radiation|(радіо)?випромін.*|(радио)?излучен.*|[еэ]м[іи]сс?[іи].*",
    "class": r"class|designator|designation|класс?(?:[ау]|ом)?|позначен.*|обозначен.*",
    "classes": r"classes|класи|классы",
    "bandwidth": r"bw|bandwidth|смуг.*|полос.*",
    "necessary": r"necessary|необх.*",
    "width": r"width|ширин.*",
    "beam": r"beam|beamwidth|hpbw|пром[еі]н.*|луч.*|д[іи]аграм.*",
    "horizontal": r"hor|horizontal|горизонт.*",
    "vertical": r"v|vert|vertical|вертикал.*",
    "latitude": r"lat|latitude|широта",
    "longitude": r"lon|long|lng|longitude|довгота|долгота",
    "x": "х",
    "id": r"id|identifier|[іи]дентиф.*|код|ід|ид",
    "name": r"name|назва|найменуван.*|назван.*|наименован.*|имя",
    "callsign": r"call|callsign|позивн.*|позывн.*",
    "radio": r"radio|device|station|equipment|рез|рэс|бс|обладнан.*|оборудован.*"
    r"|станц.*|радіо|радіостанц.*|радиостанц.*",
    "type": r"type|kind|role|тип|вид",
    "mode": r"mode|operation|режим.*|роботи|работы",
    "duplex": r"duplex|dup|дуплекс(н.*)?",
    "shift": r"shift|split|зсув.*|сдвиг.*|зміщен.*|смещен.*",
    "spacing": r"spacing|separation|розн[іое]с.*|разнос.*",
    "site": r"site|tower|об.?[єе]кт.*|майданчик.*|площадк.*|сайт.*",
    "owner": r"owner|client|licensee|operator|власник|владелец|оператор|користувач|пользователь",
    "status": r"status|статус|стан|состояние",
    "licence": r"licen[cs]e|lic|permit|дозв[іо]лу?|ліцензі[яї]|лицензи[яи]|разрешени[ея]",
    "number": r"number|num|nr|номер",
    "date": r"date|дата",
    "issued": r"issued?|grant(ed)?|authori[sz](ed|ation)|commencement|в[иы]да[чн].*",
    "expiry": r"expir.*|закінчен.*|окончан.*",
    "sensitivity": r"sens|sensitivity|чутлив.*|чувствит.*",
    "protection": r"protection|захис.*|защит.*",
    "if": r"if|intermediate|пч|проміжн.*|промежуточн.*",
    "lo": r"lo|oscillator|гетеродин.*",
    "side": r"side|бік|сторона",
    "response": r"response|ачх|характеристик.*",
    "preselector": r"preselector|преселектор.*",
    "mask": r"mask|маск.*",
    "blocking": r"blocking|блок[уи].*",
    "intermod": r"intermod.*|[іи]нтермод.*",
    "spurious": r"spurious|поб[іо]чн.*",
    "outofband": r"oob|outofband|позасмуг.*|внеполос.*",
    "range": r"range|band|д[іи]апазон.*",
    "selectivity": r"selectivity|вибірков.*|избирательн.*|селективн.*",
    "isolation": r"isolation|розв.?язк.*|развязк.*",
    "port": r"ports?|duplexer|порт.*|дуплексер.*",
    "service": r"service|служба",
    "simplex": r"simplex|симплекс.*",
    "group": r"group|груп.*",
    "model": r"model|модель",
    "maker": r"make|maker|manufacturer|vendor|виробник|производитель|изготовитель",
    "notes": r"notes?|comments?|прим[іе][тч].*",
    "nf": r"nf|кш",
    "iip2": r"i?ip2",
    "iip3": r"i?ip3",
    "intercept": r"intercept|перетин.*|пересечен.*",
    "ambient": r"ambient|зовнішн.*|внешн.*|навколишн.*|окружающ.*",
    "allowed": r"allowed|allowable|permitted|допустим.*",
    "passive": r"passive|пасс?ивн.*",
    "pim": r"pim|п[іи]м",
    "measured": r"measured|виміря.*|измерен.*",
    "spurs": r"spurs?",
    "noise": r"noise|шум.*",
    "offset": r"offsets?|розлашт.*|відстро.*|расстро.*|отстро.*",
    "conversion": r"conversion|перетвор.*|преобраз.*",
    "isolator": r"isolators?|вентил.*",
    "reverse": r"reverse|зворотн.*|обратн.*",
    "combiner": r"combiner|комбайнер.*|сумм?атор.*",
    "other": r"other|інших|других",
    "its": r"its|його|его",
    "tuning": r"tuning|пере[бс].*|налашт.*|настройк.*",
    "low": r"low|lowest|min|from|нижн.*|від|от",
    "high": r"high|highest|верхн.*",
    "step": r"step|крок|шаг",
    "level": r"level|рівень|рівн(я|ем|і)|уров(ень|н.*)",
    "parameter": r"parameters?|item|параметр.*|показник.*|показател.*",
    "data": r"data|list|table|дані|данные|перелік|перечень|список|таблиц.*",
    "unrelated": r"ctcss|dcs|tones?|pl|субтон.*|тон|consum.*|supply|спожив.*|потребл.*|живлен.*"
    r"|питани.*|diameter|д[іи]аметр.*|weight|ваг[аи]|вес|мас+[аи]|vswr|ксх.*|ксв.*"
    r"|impedance|rssi|rsl|received|distance"
    r"|відстан.*|расстояни.*|temperature|температур.*|stability|стаб[іи]льн.*|deviation|дев[іи]ац.*",
}
# A column about these is no field, however familiar its other words are.
BESIDE_THE_POINT = {"unrelated"}
_PATTERNS = [(term, re.compile(pattern)) for term, pattern in _TERMS.items()]
# Phrases that mean one word, and whose own words would mislead.
_PHRASES = {
    r"out.of.band": "oob",
    r"noise.(figure|factor)|ко[еэ]ф\w*\.? ?шум\w*": "nf",
    r"(second|2nd|другого|второго|2-?г?о).(order|порядк.)": "iip2",
    r"(third|3rd|третього|третьего|3-?г?о).(order|порядк.)": "iip3",
    r"(input )?intercept point|точка (перетину|пересечения)": "intercept",
    r"(feed(er)?|transmission).line|line(?= loss)|антенн?о.ф[іи]дерн\w*": "feeder",
    r"channel (spacing|raster)|(крок|шаг) с[іе]тки( частот)?|канальн\w+ р[оа]зн[іое]с\w*": "step",
    r"(?<!/)\b(rx|receiver?) (power|level)(?! range)|(потужн|мощн)\w+ (прийому|при[её]ма)": "rssi",
    r"(tower|mast) height|(висота|высота) (вежі|щогли|опори|башни|мачты|опоры)": "distance",
    r"\b(дн|дс|дна)\b": "beam",
    r"\b(від|от)(?= (рівн|уровн|поверхн|земл))": "",
    r"\b(valid|дії|ді[єй]\w*|действ\w+|чинн\w+) (from|з|із|від|с|от)\b"
    r"|(почат\w+|начал\w+) (дії|действия)": "issued",
    r"\b(valid|ді[єй]\w*|действ\w+|чинн\w+) (until|till|to|through|до|по)\b"
    r"|(термін|строк|срок|закінченн|окончани)\w* (дії|действия)": "expiry",
    r"\bt/r\b": "tx/rx",
    r"\bdown.tilt": "downtilt",
    # The conditions of a measurement, and a header's own number, name nothing.
    r"\(?((at|for|@|при) ?)?(\d+ ?(dB|дБ) ?sinad|sinad ?=? ?\d+ ?(dB|дБ))\)?": "",
    r"при (спів)?(відношенні|(со)?отношении) (сигнал.шум|с/ш)( ?=? ?\d+ ?дБ)?": "",
    r"\(?((at|на|за|по) )?((рівн|уровн)\w+ )?(мінус |минус |[-−–])?\b3 ?(dB|дБ)\b\)?"
    r"|half.power|((на|за|по) (рівн|уровн)\w+ )?половин\w+ (потужності|мощности)": "",
    r"^\d{1,2}[.)] ?(?=[^\W\d])|\[\d\]": "",
    r"((відносно|относительно) [іи]зотропн\w+ \w+)\W*дБ[іиi]?\b": "dBi",
    r"by offset|залежно від|в зависимости от": "offset",
}
_UNIT_WORDS = {
    **dict.fromkeys(("watt", "watts", "ват", "ватт"), "W"),
    **dict.fromkeys(("metres", "meters", "метри", "метры"), "m"),
    **dict.fromkeys(("degrees", "градуси", "градусы"), "deg"),
    "feet": "ft",
    **dict.fromkeys(("metre", "meter", "метр", "метрів", "метров", "метрах"), "m"),
    **dict.fromkeys(("degree", "градус", "градусів", "градусов", "градусах"), "deg"),
}
_QUANTITIES = [q for q in vars(quantities).values() if isinstance(q, quantities.Quantity)]
_LONGEST_HEADER = 200
# Units that no field is in. Known as units, they keep a column from passing for a field.
_FOREIGN_UNIT = re.compile(r"%|(dB|дБ)\w*/\w+|(uV|mV|мкВ|мВ|W|Вт)/(m2?|м2?|\w*Hz|\w*Гц)", re.I)
_PER = re.compile(r"(?i)\b((?:dB|дБ|uV|мкВ|W|Вт)[^\W\d]*) ?(?:/|per|на) ?(\d*) ?([^\W\d]+)")
_PER_LENGTH = re.compile(
    r"(?i)(?:/|\bper|\bна) ?(100|1|) ?(m|м|ft|met(?:re|er)|метр)\b(.*(?:dB|дБ))"
)


def terms_and_unit(header: str) -> tuple[frozenset[str], str]:
    """`Частота передачі, МГц` gives {frequency, tx} and `МГц`. Unknown words stay as they are."""
    terms, unit = _terms_and_unit(header[:_LONGEST_HEADER])
    return frozenset(terms), unit


def sides_in_order(header: str) -> tuple[str, ...]:
    """`Частота прм/прд` gives rx, then tx."""
    terms = _terms_and_unit(header[:_LONGEST_HEADER])[0]
    return tuple(term for term in terms if term in ("tx", "rx"))


@lru_cache(maxsize=4096)
def _terms_and_unit(header: str) -> tuple[tuple[str, ...], str]:
    text = _tidied(header)
    terms: list[str] = []
    units: list[str] = []
    for word in re.findall(r"[^\W_]+(?:∕[^\W_]+)?|[°%]", text):
        if is_unit(spelling := _UNIT_WORDS.get(word.lower(), word).replace("∕", "/")):
            # In capitals, milliwatts and megawatts look alike.
            units.append("" if spelling in ("MW", "МВТ") and text.isupper() else spelling)
        else:
            terms += map(
                _term, re.split(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=^[Ff])(?=tx|rx|пр|пер)", word)
            )
    terms = _without_channel_number(terms)
    return tuple(dict.fromkeys(filter(None, terms))), _one_unit(units)


def _tidied(header: str) -> str:
    """Phrases are made words, and a unit of two parts gets a slash of its own kind."""
    text = re.sub("[⁰¹²³⁴-⁹]", "", header.replace("№", "").replace("º", "°"))
    text = re.sub(r"['’ʼ′]", "", text)
    text = unicodedata.normalize("NFKC", text).replace("μ", "u")
    for phrase, word in _PHRASES.items():
        text = re.sub(phrase, f" {word} ", text, flags=re.I)
    text = re.sub(r"(?i)\b(dB|дБ) ?\((\w+)\)", r"\1\2", text)
    text = re.sub(r"(?i)\be\.(i\.)?r\.p\b", lambda found: found[0].replace(".", ""), text)
    text = _PER_LENGTH.sub(lambda m: f" {m[3]}/{m[1]}{m[2]}", text)
    text = _PER.sub(_joined_unit, text)
    return re.sub(
        r"\(([^()]*)\)", lambda m: f"({m[1].replace(' ', '')})" if is_unit(m[1]) else m[0], text
    )


def _joined_unit(found: re.Match[str]) -> str:
    """`dB per 100 m` is one unit, and `dBi/dBd` is two."""
    first, count, second = found[1], found[2], _UNIT_WORDS.get(found[3].lower(), found[3])
    if not (quantities.LENGTH_M.converter(second) or quantities.FREQUENCY_MHZ.converter(second)):
        return found[0]
    if first.isascii() != second.isascii():
        second = {"m": "м", "м": "m"}.get(second, second)
    return f"{first}∕{'' if count == '1' else count}{second}"


def _without_channel_number(terms: list[str]) -> list[str]:
    """`Tx 1` and `F2` are frequencies like any other."""
    plain = [
        _term(re.sub(r"\d{1,2}$", "", term)) if term[-1:].isdigit() else term for term in terms
    ]
    return plain if {*plain} <= {"", "tx", "rx", "frequency"} else terms


def _one_unit(units: list[str]) -> str:
    """A header that offers two units of one quantity, as `W (dBm)` does, states neither."""
    for quantity in _QUANTITIES:
        if len({quantity.converter(unit) for unit in units} - {None}) > 1:
            return ""
    return units[-1] if units else ""


def folded(name: str) -> str:
    """Case and spacing do not make another name."""
    return " ".join(name.casefold().split())


@lru_cache(maxsize=4096)
def is_unit(word: str) -> bool:
    if _FOREIGN_UNIT.fullmatch(word.replace(" ", "")):
        return True
    return any(quantity.converter(word) for quantity in _QUANTITIES)


def _term(word: str) -> str:
    word = word.casefold().replace("ё", "е")
    return next((term for term, pattern in _PATTERNS if pattern.fullmatch(word)), word)

"""The words by which columns and rows are recognised, in the major languages.

Patterns apply to `normalised` text: lower case, without accents, and with one space between words and numbers.
"""

import re
import unicodedata

_UNACCENTED = str.maketrans({"ı": "i", "ł": "l", "ø": "o", "đ": "d", "æ": "ae"})
_WORD_BREAK = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=\d)(?=[^\W\d])|(?<=[^\W\d])(?=\d)")


def folded(text: str) -> str:
    """Lower case without accents, with the punctuation kept."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_UNACCENTED)
    return unicodedata.normalize("NFC", "".join(letter for letter in letters if not "\u0300" <= letter <= "\u036f"))


def normalised(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+|%", folded(_WORD_BREAK.sub(" ", text[:400]))))


def _words(whole: str = "", parts: str = "") -> re.Pattern[str]:
    """Whole words, and parts that may stand inside a longer word. An underscore stands for a space."""
    patterns = [rf"\b(?:{'|'.join(whole.split())})\b"] if whole else []
    return re.compile(folded("|".join(patterns + parts.split())).replace("_", " "))


SPEED = _words(
    "ws wsp wspd wdsp wnsp spd wspeed wg vel wv wsavg wsmean avgws anem vhub uhub sfc_?wind ffm vmoy vavg vmean "
    "hız hızı hastighet vmed velmedia wspm awnd sknt vvento vviento",
    "speed windspd wndspd veloci vitesse geschw snelheid hastighe prędkość rychlost brzina viteza sebesség nopeus "
    "vindstyrke kecepatan kelajuan tốc_độ anemomet скорост швидк ταχύτητα سرعة سرعت מהירות गति 风速 風速 풍속 ความเร",
)
# These name a speed only where nothing else does, and only as the whole name.
BARE_SPEED = _words("wind wnd vent viento vento wiatr vind rüzgar tuuli angin ветер вітер 风 風 v u ff vv")
WIND = _words("ws wspd vent viento vento", "wind wnd vind wiatr rüzgar ветр вітр 风 風 풍")
AVERAGE = _words(
    "avg ave average mean moy moyen moyenne media medio med mittel ort ortalama gem scalar horizontal hourly daily "
    "at in of a de du del m ms s km h kmh kph mph kt kts kn knot knots mps ср средняя 平均"
)
MEAN = _words("avg ave average mean moy moyen moyenne media medio mittel ortalama средняя", "平均")
DIRECTION = _words(
    "wd wdir wdr dir drct dd ddd winddir wnddir wr yön yönü sector secteur sektor rumbo azimuth wind_deg\\w* dv",
    "direct direcc direç direz richtung richting retning riktning kierunek suunta smer arah vane направл напрям "
    "διεύθυνση اتجاه جهت 风向 風向 풍향",
)
TEMPERATURE = _words(
    r"temp tmp tair ta tdry atmp tavg tmed airtc airtemp\w* airtmp tempair outtemp air_t t_\d+_m ^t$ ^t_c$ suhu",
    "temperat température dry_?bulb sıcaklık lämpötila teplota температур θερμοκρασία حرارة 气温 氣溫 気温 温度 기온",
)
PRESSURE = _words(
    r"pres press bp baro psfc ps qfe patm pstat ^po$ p_\d+_m ^p$ ^p_hpa$ tlak",
    "pressure pression presión pressão druck luchtdruk lufttryk lufttryck basınç ciśnienie baromet давлен тиск "
    "πίεση ضغط 气压 氣壓 気圧 기압",
)
FREQUENCY = _words(
    "freq frq fi prob pdf frek ^[pf]_[vu](?:_?i)?$",
    "frequen frecuen frekans frekven frekuen häufig probab wahrschein occurren częstość četnost sıklık частот "
    "повторяем 频率 頻率 频数 頻度 度数 出現率 빈도",
)
# In a time series these mean something else, so they mark a table only beside ordered classes.
AMOUNT = _words(
    "count counts n f hours hrs h horas heures stunden ore uren saat percent percentage pct share fraction weight "
    "number observations obs anzahl anteil effectif nombre days samples per_mille",
    "% porcent pourcent prozent yüzde часов число 次数 回数 時間数",
)
COUNT = _words("count counts n hours hrs horas heures stunden number observations obs anzahl days samples", "часов")
PERCENT = _words("percent percentage pct", "% porcent pourcent prozent yüzde")
CLASS = _words("class classes classe clase klasse bin bins range interval intervalo intervalle rango sınıf", "градац")
LOWER_EDGE = _words("from lower low min start left von desde de da van от untere alt lo", "inferi minim 下限")
UPPER_EDGE = _words("to upper high max end right bis hasta à a até tot до obere üst hi", "superi maxim 上限")
EDGE_BELOW = _words("from lower untere", "inferi 下限")
EDGE_ABOVE = _words("upper up_to obere", "superi 上限")
MIDPOINT = _words("mid midpoint middle centre center centro central centred centered marca", "mitte середин 中央")
DERIVED = _words(
    "cum cdf fit fitted model expected above kw kwh mw mwh w wh",
    "cumul acumul kumul weibull rayleigh theor teoric power energ puissance potencia leistung exceed",
)
SHAPE = _words(r"^(?:weibull_)?k(?:_weibull)?$ shape forme forma formparameter k_(?:param|factor|faktor|value)\w*")
SCALE = _words(
    r"^(?:weibull_)?[acλ](?:_weibull)?(?:_m_s|_ms(?:_1)?|_km_h|_knots?|_mph)?$ scale lambda échelle escala "
    r"[ac]_param\w*",
    "skal",
)
POWER_DENSITY = _words("wpd w_m_2", "power_density leistungsdichte densité_de_puissance densidad_de_potencia")
SEASON = _words("winter spring summer autumn fall djf mam jja son", "monsoon")
AVERAGED = {
    "monthly": _words("monthly mensual mensal mensile aylık bulanan", "mensuel monatsmittel monatlich месячн 月平均"),
    "daily": _words("daily diaria diario günlük harian", "journali quotidien tagesmittel täglich суточн 日平均"),
}
HUMIDITY = _words("rh hum relh hurs hr_% nem", "humid humed umid feucht vochtig fugtig fuktig wilgotn влажн 湿度 습도")
NOT_RELATIVE = _words(
    "g_kg kg_kg g_m_3 int internal", "specif especif absolut mixing soil sol_ boden index humidex logger inside indoor"
)
AIR_DENSITY = _words("rho rhoa ρ kg_m_3", "densit densid dichte плотност 密度")
NOT_AIR_DENSITY = _words("w_m_2", "power energ snow water vapo flux probab spectr leistung puissance potenc humid")
DISPLACEMENT = _words("disph", "displacement_height")
INDEX = _words(r"^(?:no|nr|id|index|row|record|rec|rn|s_no|sl_no|sr_no|unnamed_\d+)$")
STATION = _words(r"^(?:station|stn|site|stations_id|station_id|station_name|site_id|turbine|location|estación)$")

# A column of the right quantity, but not its mean.
NOT_THE_MEAN = _words(
    "sd sig sigma dev ti qc qa qn q flag flg source uncert status code ind range count samples peak pk gst "
    "highest lowest hi var cv err error maks ecart fastest",
    r"gust std stdev stddev deviation dispersion varian max\b \bmax min\b minim maxim maksim quality qualit "
    r"\bqc sustained puuska byvind vindkast vindstød náraz "
    r"calidad indicator attribute turbul availab rafale ráfaga racha rajada raffica böe spitze stoot hamle poryw "
    r"höchst wpgt niedrigst høyeste højeste högsta laveste lägsta sterkeste kraftigste korkein suurin pienin massim "
    r"najwyż najniż najwięk nejvyš nejniž legnagyobb legkisebb en_yüksek en_düşük tertinggi terendah terbesar "
    r"plus_(?:fort|haut|élev|faible|bas) m[aá]i?s_(?:alt|fuert|fort|baj|baix) strongest "
    r"наибольш наименьш найбільш найменш μέγιστ ελάχιστ أقصى قصوى "
    r"abweich desvi hoogste laagste порыв макс \bмин 最大 最小 最高 最低 瞬間 瞬时 阵风 极大 标准 標準 偏差 "
    r"品質 均質 최대 최소 순간",
)
NOT_WIND_SPEED = _words(
    "z vert rpm fan run gen kw mw kwh mwh hs cut rated",
    "neutral stress upward vertical chill shear veer rotor generator shaft sound current vector resultant friction "
    "power energ wave "
    "ship yaw pitch nacelle_pos albedo humid",
)
NOT_A_VANE = _words("mwd sun dni", "irrad normal solar zenith wave current swell pitch tilt inclin")
NOT_WIND_COMPONENT = _words("", "neutral stress current water wave stokes flux shear")
NOT_AIR = _words(
    "int internal pod msl mslp slp qnh qff sea cpu sst",
    r"dew wet soil water chill feel apparent logger panel battery ground grass skin vapo altim tendency delta "
    r"diff gradient sealevel oil gear bearing generator rocío rosée orvalho taupunkt boden nivel_del_mar \bmer\b "
    r"nacelle module cloud tropo pbl potential perturbation housing enclosure cabinet inside indoor heater heating "
    r"cold_junction 露点 海面",
)
AIR = _words("air aire ambient ambiente outdoor outside", "airt luft lucht воздух 气温 氣溫 気温 기온")
# In a legend that says nothing of wind, these make a column something else, whatever it is called.
FOREIGN = _words("", "soil moisture precip rain snow humid radia irradi cloud visib voltage batt water wave sunshine")
HEIGHT_KEY = _words(
    "height heights hgt alt altitude agl z range level höhe hauteur altura altezza hoogte høyde höjd wysokość "
    "yükseklik высота",
    "高度 高さ 높이",
)
OTHER_QUANTITY = _words(
    "mm rh ghi dni dhi tas lat lon c k kw mw kwh mwh",
    "% precip rain snow humid humed umid feuchte влажн radia irradi cloud visib level depth volt batt price albedo "
    "power energy electric leistung puissance potenc latitud longitud elevation altitud sunshine ozone",
)
# What an anemometer gives before it is calibrated.
RAW_SIGNAL = _words(r"(?<!\d_)hz counts pulses? impulses? impulsos? ticks mv volts? revs? revolutions", r"raw_count")
DEVIATION = _words("sd sig sigma dev ecart", "std stdev stddev deviation dispersion abweich desvi 标准 標準 偏差")
AVAILABILITY = _words("", "availab verfügbar disponib")
GUST = _words("gst peak", "gust rafale ráfaga racha rajada raffica böe порыв")
HIGHEST = _words("max maximum maxima maximo maximale? highest hoogste höchste[sr]?")
LOWEST = _words("min minimum minima minimo minimale? lowest laagste niedrigste[sr]?")
HOURLY_MEAN = _words("hourly horaire horaria horario", "uurgemiddel stundenmittel")
SEA_LEVEL = _words("msl mslp slp qnh qff sea", r"sealevel altim nivel_del_mar \bmer\b 海面")
# A column that says which quantity each row holds.
QUANTITY_KEY = _words(
    "^(?:parameter|variable|element|quantity|measurement|metric|signal|sensor|channel|tag)(?:_name|_id)?$"
)
EASTWARD = _words(r"^(?:\d+_(?:m_)?)?(?:u|ua|uas|uwnd|ugrd|ux)(?:_\d+)?(?:_m)?$ u_comp\w* u_wind wind_u eastward zonal")
NORTHWARD = _words(
    r"^(?:\d+_(?:m_)?)?(?:v|va|vas|vwnd|vgrd|uy)(?:_\d+)?(?:_m)?$ v_comp\w* v_wind wind_v northward meridional"
)

TIME_PARTS = {
    "year": _words("year yr yy yyyy jahr an année año ano anno jaar yıl rok år год рік vuosi tahun 年 년 年份"),
    "day of year": _words("doy jday jd day_of_year dayofyear julian_day julian yday"),
    "month": _words("month mo mon mm monat mois mes mese maand ay miesiąc månad месяц місяць kk bulan 月 월 月份"),
    "day": _words("day dy dd da tag jour día giorno dag gün dzień день число pv hari 日 일"),
    "hour": _words("hour hr hh h hhmm hrmn stunde heure hora ora uur saat godzina timme час срок jam 时 時 시 小时"),
    "minute": _words("minute minutes min mi mn minuto minuut dakika minuta минута 分 분"),
    "second": _words("second seconds sec ss sekunde segundo 秒"),
}
TIME = _words(
    "ts utc epoch data dato datum fecha tarih zeit tijd tid tiempo zaman czas tanggal",
    r"time \bdate stamp horodat дата время 日期 时间 時間 日時 時刻 年月日 일시 날짜",
)

SUMMARY_ROW = _words(
    r"^(?:grand_|monthly_|annual_|daily_)?(?:total|totals|totale|totaal|totalt|sum|suma|soma|somme|summe|somma|"
    r"gesamt|toplam|razem|jumlah|all|overall|mean|average|avg|median|moyenne|media|promedio|mittel|mittelwert|"
    r"gemiddelde|ortalama|średnia|max|min|maximum|minimum|std|stdev|sd|standard_deviation|count|subtotal|summary|"
    r"итого|всего|сумма|среднее)",
    r"^(?:合计|合計|总计|總計|平均|합계|평균|計|σ$)",
)
WHOLE_PERIOD = _words("total all annual year overall omni gesamt toplam anual annuel итого всего 合计 合計 全年")
CALM = _words("^(?:calm|calms|calme|calmes|calma|calmas|calmaria|windstill|windstille|sakin|cisza|штиль)", "^静[穏风]")
HEIGHT_ROW = _words(r"^(?:(?:sensor_|measurement_)?heights?|höhe|hauteur|altura|z|level|высота|高度)(?:_m)?$")
MISSING = re.compile(
    r"(?:-+|–|—|\?+|\*+|/+|\.+|x+|m{1,2}|na|nan|[-+]?inf(?:inity)?|n[/.]?[ad]\.?|n\.?v\.?|s/d|null|nil|none|nat|"
    r"missing|no ?data|err(?:or)?|invalid|mq|#[\w/!?.]+|<na>|×|欠測|缺测|нд)"
)

_MONTHS = (
    "jan january janv janvier januar januari jän ene enero janeiro gen gennaio oca ocak sty янв январь января",
    "feb february fév févr février februar februari febrero fevereiro febbraio şub şubat lut фев февраль февраля",
    "mar march mars mär märz mrz maart mrt marzo março mart мар март марта",
    "apr april avr avril abr abril aprile nis nisan kwi апр апрель апреля",
    "may mai mei mayo maio mag maggio mayıs maj май мая",
    "jun june juin juni junio junho giu giugno haz haziran cze июн июнь июня",
    "jul july juil juillet juli julio julho lug luglio tem temmuz lip июл июль июля",
    "aug august aoû août augustus ago agosto ağu ağustos sie авг август августа",
    "sep sept september septembre septiembre set setembro settembre eyl eylül wrz сен сентябрь сентября",
    "oct october octobre okt oktober octubre out outubro ott ottobre eki ekim paź окт октябрь октября",
    "nov november novembre noviembre novembro kas kasım lis ноя ноябрь ноября",
    "dec december déc décembre dez dezember dic diciembre dezembro dicembre ara aralık gru дек декабрь декабря",
)
MONTHS = {folded(name): number for number, names in enumerate(_MONTHS, 1) for name in names.split()}


def names_wind(text: str) -> bool:
    return bool(SPEED.search(text) or WIND.search(text))


def month_number(text: str) -> int | None:
    name = folded(text).strip(" .")
    eastern = re.fullmatch(r"(\d{1,2}) ?[月월]", name)
    return int(eastern[1]) if eastern else MONTHS.get(name)


def month_in(label: str) -> int | None:
    """Of a heading such as "Jan (%)"."""
    return month_number(label.partition("(")[0].strip(" %"))

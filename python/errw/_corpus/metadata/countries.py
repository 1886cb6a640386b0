"""Countries, as two-letter ISO codes, from their names and from the ends of addresses."""

import re
from collections.abc import Iterator
from functools import lru_cache

import polars as pl

from errw._base.names import fold
from errw._corpus.metadata.cells import IS_NESTED, UNREADABLE, nested, parse_each, text

# The codes of ISO 3166-1, and XK, with the names of the public-domain tz database and those that exports use.
_TABLE = """
AD Andorra; AE United Arab Emirates/U Arab Emirates/UAE; AF Afghanistan; AG Antigua and Barbuda;
AI Anguilla; AL Albania; AM Armenia; AO Angola; AQ Antarctica; AR Argentina; AS American Samoa; AT Austria;
AU Australia; AW Aruba; AX Åland Islands; AZ Azerbaijan; BA Bosnia and Herzegovina/Bosnia and Herceg;
BB Barbados; BD Bangladesh; BE Belgium; BF Burkina Faso; BG Bulgaria; BH Bahrain; BI Burundi; BJ Benin;
BL St Barthelemy; BM Bermuda; BN Brunei/Brunei Darussalam; BO Bolivia; BQ Caribbean NL; BR Brazil/Brasil;
BS Bahamas; BT Bhutan; BV Bouvet Island; BW Botswana; BY Belarus; BZ Belize; CA Canada;
CC Cocos Islands;
CD DR Congo/Dem Rep Congo/Democratic Republic Congo/Democratic Republic of the Congo;
CF Central African Rep./Cent Afr Republ; CG Congo/Rep Congo/Republic of the Congo; CH Switzerland;
CI Côte d'Ivoire/Cote Ivoire/Ivory Coast; CK Cook Islands; CL Chile; CM Cameroon;
CN China/Peoples R China/PR China/People's Republic of China; CO Colombia; CR Costa Rica; CU Cuba;
CV Cape Verde/Cabo Verde; CW Curaçao; CX Christmas Island; CY Cyprus; CZ Czech Republic/Czechia;
DE Germany/Fed Rep Ger/Deutschland; DJ Djibouti; DK Denmark; DM Dominica;
DO Dominican Republic/Dominican Rep; DZ Algeria; EC Ecuador; EE Estonia; EG Egypt; EH Western Sahara;
ER Eritrea; ES Spain/España; ET Ethiopia; FI Finland; FJ Fiji; FK Falkland Islands; FM Micronesia;
FO Faroe Islands; FR France; GA Gabon;
GB United Kingdom/UK/Great Britain/England/Scotland/Wales/Northern Ireland/North Ireland; GD Grenada;
GE Georgia; GF French Guiana; GG Guernsey; GH Ghana; GI Gibraltar; GL Greenland; GM Gambia; GN Guinea;
GP Guadeloupe; GQ Equatorial Guinea; GR Greece; GS South Georgia and the South Sandwich Islands;
GT Guatemala; GU Guam; GW Guinea-Bissau; GY Guyana; HK Hong Kong; HM Heard Island and McDonald Islands;
HN Honduras; HR Croatia; HT Haiti; HU Hungary; ID Indonesia; IE Ireland; IL Israel; IM Isle of Man;
IN India; IO British Indian Ocean Territory; IQ Iraq; IR Iran/Islamic Republic of Iran; IS Iceland;
IT Italy; JE Jersey; JM Jamaica; JO Jordan; JP Japan; KE Kenya; KG Kyrgyzstan; KH Cambodia; KI Kiribati;
KM Comoros; KN St Kitts and Nevis/Saint Kitts and Nevis; KP North Korea;
KR South Korea/Korea/Republic of Korea; KW Kuwait; KY Cayman Islands; KZ Kazakhstan; LA Laos; LB Lebanon;
LC St Lucia/Saint Lucia; LI Liechtenstein; LK Sri Lanka; LR Liberia; LS Lesotho; LT Lithuania;
LU Luxembourg; LV Latvia; LY Libya; MA Morocco; MC Monaco; MD Moldova; ME Montenegro; MF Saint Martin;
MG Madagascar; MH Marshall Islands; MK North Macedonia/Macedonia; ML Mali; MM Myanmar; MN Mongolia;
MO Macau/Macao; MP Northern Mariana Islands; MQ Martinique; MR Mauritania; MS Montserrat; MT Malta;
MU Mauritius; MV Maldives; MW Malawi; MX Mexico; MY Malaysia; MZ Mozambique; NA Namibia; NC New Caledonia;
NE Niger; NF Norfolk Island; NG Nigeria; NI Nicaragua; NL Netherlands/The Netherlands; NO Norway; NP Nepal;
NR Nauru; NU Niue; NZ New Zealand; OM Oman; PA Panama; PE Peru; PF French Polynesia;
PG Papua New Guinea/Papua N Guinea; PH Philippines; PK Pakistan; PL Poland; PM St Pierre and Miquelon;
PN Pitcairn; PR Puerto Rico; PS Palestine/State of Palestine; PT Portugal; PW Palau; PY Paraguay; QA Qatar;
RE Réunion; RO Romania; RS Serbia; RU Russia/Russian Federation; RW Rwanda; SA Saudi Arabia;
SB Solomon Islands; SC Seychelles; SD Sudan; SE Sweden; SG Singapore; SH St Helena; SI Slovenia;
SJ Svalbard and Jan Mayen; SK Slovakia; SL Sierra Leone; SM San Marino; SN Senegal; SO Somalia;
SR Suriname; SS South Sudan; ST Sao Tome and Principe; SV El Salvador; SX Sint Maarten;
SY Syria/Syrian Arab Republic; SZ Eswatini/Swaziland; TC Turks and Caicos Is; TD Chad; TF French S. Terr.;
TG Togo; TH Thailand; TJ Tajikistan; TK Tokelau; TL East Timor/Timor-Leste; TM Turkmenistan; TN Tunisia;
TO Tonga; TR Turkey/Türkiye; TT Trinidad and Tobago/Trinidad Tobago; TV Tuvalu; TW Taiwan; TZ Tanzania;
UA Ukraine; UG Uganda; UM US minor outlying islands; US United States/USA/US/United States of America;
UY Uruguay; UZ Uzbekistan; VA Vatican City/Vatican; VC St Vincent; VE Venezuela; VG British Virgin Islands;
VI US Virgin Islands; VN Vietnam/Viet Nam; VU Vanuatu; WF Wallis and Futuna; WS Samoa; XK Kosovo; YE Yemen;
YT Mayotte; ZA South Africa; ZM Zambia; ZW Zimbabwe
"""
#: The English name of each code.
COUNTRY_NAMES = {
    entry[:2]: entry[3:].partition("/")[0] or entry[:2] for entry in map(str.strip, _TABLE.split(";"))
}
_CODE_OF = {
    fold(name): entry[:2] for entry in map(str.strip, _TABLE.split(";")) for name in entry[3:].split("/")
}
_CODES = frozenset(_CODE_OF.values())
# The authors in Web of Science's brackets, and an email address.
_BESIDE_ADDRESS = r"\[[^\[\]]*\]|Electronic address:|[^\s@;|\[\]]+@[^\s;]+"
# The keys that lead to a country or an address: in OpenAlex, Crossref, Europe PMC, NIH RePORTER and NSF.
_KEYS_OF_PLACES = (
    *("countries", "institutions", "country_code"),
    *("affiliation", "name"),
    *("author", "authorAffiliationDetailsList", "authorAffiliation"),
    "org_country",
    "inst_country_name",
)
# Older records end an American address without its country.
_STATE_AND_ZIP = re.compile(
    r"(?:A[KLRZ]|C[AOT]|D[CE]|FL|GA|HI|I[ADLN]|K[SY]|LA|M[ADEINOST]|N[CDEHJMVY]|O[HKR]|PA|RI|S[CD]|T[NX]|UT"
    r"|V[AT]|W[AIVY]) [0-9]{5}(?:-[0-9]{4})?"
)


def countries(records: pl.DataFrame) -> pl.DataFrame:
    """A record for each place in a cell, with its country. An address that does not end in one gives none."""
    cell = pl.col("cell")
    listed = parse_each(records.filter(IS_NESTED), lambda cell: "\n".join(_places(nested(cell))), "cell")
    is_lost = pl.col("value").eq_missing(UNREADABLE)
    lines = pl.concat([listed.filter(~is_lost), records.filter(~IS_NESTED).with_columns(value=cell)])
    separated = pl.col("value").str.replace_all(_BESIDE_ADDRESS, "").str.replace_all(r"[;|\r]", "\n")
    places = lines.with_columns(place=separated.str.split("\n")).drop("value").explode("place")
    places = places.with_columns(pl.col("place").str.strip_chars()).drop_nulls("place")
    # Where no other country is written as its code, a lone NA is R's word for a gap, and not Namibia.
    if not places["place"].is_in(list(_CODES - {"NA"})).any():
        places = places.filter(cell != "NA")
    return pl.concat([listed.filter(is_lost), parse_each(places, _code, "place", "style").drop("place")])


def _places(value: object) -> Iterator[str]:
    if isinstance(value, dict):
        value = [value.get(key) for key in _KEYS_OF_PLACES]
    if isinstance(value, list):
        for item in filter(None, value):
            yield from _places(item)
    else:
        yield text(value)


def _code(place: str, style: str) -> str | None:
    if place in _CODES:
        return place
    code = _code_of_end(place.rstrip(" .,)").rpartition(",")[2])
    # Where authors write their own addresses, Georgia is more often the state.
    if code == "GE" and "," in place and style not in ("wos", "scopus") and "Tbilisi" not in place:
        return None
    return code


@lru_cache(maxsize=4096)
def _code_of_end(end: str) -> str | None:
    end = " ".join(end.split())
    if end.endswith(" USA") or _STATE_AND_ZIP.fullmatch(end):
        return "US"
    return _CODE_OF.get(fold(re.sub("[0-9]", "", end).replace("\\", "").replace("&", "and")))

#include "io/tables/headings.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "support/error.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

// The letters U+00C0 to U+00DF without their accents. Lower case follows in the same order.
constexpr std::string_view unaccented = "aaaaaaaceeeeiiiidnooooo ouuuuyts";

// Reduces a heading to lower-case ASCII words where it can: "Coût_Fixe (k€)" becomes "cout fixe".
std::string plain_words(std::string_view text) {
  std::string words;
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    char letter = text[at];
    depth += (letter == '(' || letter == '[' ? 1 : 0) - (letter == ')' || letter == ']' ? 1 : 0);
    const bool capital = letter >= 'A' && letter <= 'Z';
    if (depth > 0) continue;
    if (capital && at > 0 && text[at - 1] >= 'a' && text[at - 1] <= 'z') words += ' ';
    if (capital) letter = static_cast<char>(letter - 'A' + 'a');
    if (letter == '\xC3' && at + 1 < text.size()) letter = unaccented[text[++at] & 31];
    for (const std::string_view sign : {"€", "£", "¥", "°", "\u00A0"}) {
      if (!text.substr(at).starts_with(sign)) continue;
      at += sign.size() - 1;
      letter = ' ';
    }
    const bool kept = (letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9') ||
                      (letter & 0x80) != 0;
    if (kept || !words.ends_with(' ')) words += kept ? letter : ' ';
  }
  return std::string(trim(words));
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find(separator, start), text.size());
    parts.push_back(text.substr(start, end - start));
  }
  return parts;
}

// `list` has commas between its entries.
bool is_in(std::string_view word, std::string_view list) {
  for (std::size_t at = 0; !word.empty() && (at = list.find(word, at)) != list.npos; ++at) {
    const std::size_t end = at + word.size();
    if ((at == 0 || list[at - 1] == ',') && (end == list.size() || list[end] == ',')) return true;
  }
  return false;
}

struct Entry {
  Meaning meaning;
  std::string_view headings;
};

constexpr auto vocabulary = std::to_array<Entry>({
    {{Role::name}, "name,names,label,nom,nombre,nome,naam,bezeichnung"},
    {{Role::name, Meaning::weak}, "city,town,place,location,node,point,ort,stadt,ville,ciudad"},
    {{Role::id}, "id,no,nr,num,number,index,idx,code,key,fid,unnamed 0"},
    {{Role::site},
     "site,sites,facility,facilities,depot,depots,warehouse,warehouses,plant,plants,hub,dc,"
     "candidate,supplier,from,origin,source,src,standort,lager,entrepot,almacen,von,factory,werk,"
     "distribution center,distribution centre,is site,is facility,is depot,is warehouse,"
     "is candidate,candidate site"},
    {{Role::site, Meaning::weak}, "i"},
    {{Role::customer},
     "customer,customers,cust,client,clients,shop,shops,store,stores,market,retailer,demand point,"
     "to,destination,dest,dst,target,kunde,kunden,filiale,cliente,klant,nach"},
    {{Role::customer, Meaning::weak}, "j"},
    {{Role::kind}, "type,kind,role,typ,node type"},
    {{Role::fixed_cost},
     "fix,fixed,fixe,fijo,fixo,fisso,opening,setup,set up,installation,investment,capex,rent,lease,"
     "overhead,overheads,miete,loyer,alquiler,fixkosten,fixedcost,fixedcosts,fixcost,setupcost,"
     "openingcost,eroffnungskosten,baukosten"},
    {{Role::fixed_cost, Meaning::weak},
     "f,fi,fj,f i,f j,fc,build,building,construction,pacht,investition,huur,affitto,aluguel,"
     "arriendo,inversion,investissement,investimento,czynsz,hyra,vuokra,rental,leasing,upkeep,"
     "standortkosten,betriebskosten,investitionskosten,mietkosten"},
    {{Role::demand},
     "demand,demands,requirement,requirements,bedarf,nachfrage,demande,demanda,domanda,vraag,"
     "popyt,permintaan,talep,спрос,Спрос,需求,需求量,需要,수요"},
    {{Role::demand, Meaning::weak},
     "weight,population,pop,volume,quantity,qty,orders,units,tonnes,tons,pallets,menge,einwohner"},
    {{Role::latitude}, "lat,latitude,latitud,latitudine,breite,breitengrad"},
    {{Role::longitude}, "lon,long,lng,longitude,longitud,longitudine,lange,laenge,langengrad"},
    {{Role::x}, "x,xcoord,xpos,easting"},
    {{Role::y}, "y,ycoord,ypos,northing"},
    {{Role::cost}, "cost,costs,kosten,cout,couts,costo,coste,custo,freight,transportkosten"},
    {{Role::cost, Meaning::weak}, "c,cij,c ij,price,tariff,preis,prix"},
    {{Role::total_cost}, "total cost,total costs,gesamtkosten"},
    {{Role::distance}, "distance,dist,km,miles,kilometres,kilometers,entfernung,distanz,distancia"},
    {{Role::open},
     "open,opened,existing,exists,already open,is open,must open,must be open,stay open,keep open,"
     "must stay open,keep,forced,forced open,force open,fixed open,mandatory,required,built,"
     "already built,is existing,bestehend,offen,ouvert,existant"},
    {{Role::closed},
     "closed,is closed,must close,must be closed,stay closed,keep closed,must stay closed,"
     "forced closed,force closed,forbidden,excluded,exclude,banned,geschlossen,ferme"},
    {{Role::status}, "status,site status,statut"},
    {{Role::capacity}, "cap"},
    {{Role::property},
     "supply,zip,zip code,postcode,postal code,plz,year,size,area,staff,employees,rating,"
     "throughput,elevation,altitude,revenue,profit,tax,handling,variable,average,mean,limit"},
    {{Role::total}, "total,totals,grand total,sum"},
    {{Role::note},
     "note,notes,comment,comments,remark,remarks,description,address,bemerkung,notiz,remarque"},
});

Meaning whole_heading(std::string_view words) {
  static const auto known = [] {
    std::map<std::string_view, Meaning> all;
    for (const Entry& entry : vocabulary) {
      for (const std::string_view heading : split(entry.headings, ','))
        all[heading] = entry.meaning;
    }
    return all;
  }();
  const auto found = known.find(words);
  return found == known.end() ? Meaning{} : found->second;
}

// Guesses the meaning of a heading that isn't in the vocabulary, such as "annual demand".
Meaning by_words(const std::vector<std::string_view>& words) {
  const auto has = [&](std::string_view list) {
    return std::ranges::any_of(words, [&](auto word) { return is_in(word, list); });
  };
  constexpr std::string_view fixed = "fix,fixed,fixe,fixes,fijo,fijos,fixo,fixos,fisso,fissi,vaste";
  if (has("cost,costs,kosten,cout,couts,costo,costos,coste,costes,costi,custo,custos,charge,fee")) {
    if (has(fixed) || has("opening,open,setup,set,build,building,construction,installation,"
                          "investment,establishment,ouverture,apertura,rental,lease"))
      return {Role::fixed_cost};
    if (has("variable,var,handling")) return {Role::property};
    if (has("unit,tonne,ton,pallet,kg,item")) return {Role::unit_cost};
    if (has("transport,transportation,shipping,service,serving,delivery,assignment,connection"))
      return {Role::cost, Meaning::weak};
    if (has("site,facility,depot,warehouse,plant,annual,yearly,year,monthly,month,operating,"
            "operation,running,capital,activation,start,startup,base,initial,store,hub,dc,location,"
            "land,maintenance"))
      return {Role::fixed_cost, Meaning::weak};
    return {Role::some_cost};
  }
  // Words may be run together, as in "Fixpreis", so parts of words count too. The Cyrillic entries
  // omit their first letter, because plain_words can't lower its case.
  const auto has_part = [&](std::string_view list) {
    return std::ranges::any_of(split(list, ','), [&](auto part) {
      return std::ranges::any_of(words, [&](auto word) { return word.find(part) != word.npos; });
    });
  };
  if (has_part(
          "capacit,capacidad,kapazit,kapacit,kapasit,pojemno,ощность,местимость,容量,产能,용량"))
    return {Role::capacity};
  if (has(fixed) || has_part("fix,остоянные,иксированн,固定,建设成本,租金,고정비") ||
      (has("koszt,koszty,kostnad,kostnader,maliyet,biaya") &&
       has("stały,stałe,fast,fasta,sabit,tetap")))
    return {Role::fixed_cost, Meaning::weak};
  if (has_part("stuckkosten,stueckkosten")) return {Role::unit_cost};
  if (words.size() == 1 && words[0].ends_with("kosten")) return {Role::some_cost};
  if (has("sqft,sqm,m2,rank,score,flache")) return {Role::property, Meaning::weak};
  if (words.size() < 2 || words.size() > 3) return {};
  for (std::size_t k = 0; k < words.size(); ++k) {
    const Meaning part = whole_heading(words[k]);
    const std::string_view other = words[k == 0 ? 1 : 0];
    if ((part.role == Role::site || part.role == Role::customer) && words.size() == 2 &&
        (is_in(other, "id,name,no,nr,number,code,index") || whole_heading(other).is(Role::site)))
      return part;
    const bool qualified =
        is_in(other,
              "coord,coordinate,pos,position,deg,degrees,dd,geo,km,m,t,kg,in,per,units,annual,"
              "yearly,monthly,weekly,daily,total,road,site,depot,facility,warehouse,customer,"
              "currently,already,always,now");
    if (qualified && part.is(Role::demand, Role::latitude, Role::longitude, Role::x, Role::y,
                             Role::distance, Role::open, Role::closed, Role::fixed_cost))
      return part;
    if (part.is(Role::x, Role::y) && other == "point") return part;
    if (part.is(Role::demand) && words.size() == 2) return {Role::demand, Meaning::weak};
  }
  if (is_in(words.back(), "name")) return {Role::name, Meaning::weak};
  if (is_in(words.back(), "id")) return {Role::id};
  if (has("needed,required,ordered,requested")) return {Role::demand, Meaning::weak};
  if (has("max,maximum,min,minimum,limit,output,rate,time,size,supply,staff,per"))
    return {Role::property, Meaning::weak};
  return {};
}

// These are in the order of `Role`. Those with a space in them can't be stated.
constexpr std::string_view role_names =
    "not used,not used,name,id,other name,site,customer,kind,candidate,fixed_cost,demand,capacity,"
    "latitude,longitude,x,y,lat_lon,lon_lat,x_y,cost,distance,open,closed,status";

}  // namespace

std::string_view role_name(Role role) { return split(role_names, ',').at(std::size_t(role)); }

bool speaks_of_thousands(std::string_view heading) {
  return mentions(heading,
                  "k,000,000s,1000,1000s,thousand,thousands,tsd,keur,teur,kusd,million,millions,"
                  "mio,mn,meur,musd,lakh,lakhs,crore");
}

Meaning meaning_of(std::string_view heading) {
  constexpr std::size_t longest = 80;
  if (heading.size() > longest) return {};
  if (heading == "#") return {Role::id};
  const std::string words = plain_words(heading);
  Meaning meaning = whole_heading(words);
  if (meaning.role == Role::none) meaning = by_words(split(words, ' '));
  // An x or y may say that it is in degrees, as in "x (longitude)" and "Y_lat".
  if (meaning.role == Role::x || meaning.role == Role::y || words.starts_with("x ") ||
      words.starts_with("y ")) {
    if (mentions(heading, "lat,latitude")) return {Role::latitude};
    if (mentions(heading, "lon,long,lng,longitude")) return {Role::longitude};
    if (meaning.role != Role::none && mentions(heading, "deg,degrees,wgs84"))
      return {meaning.role == Role::x ? Role::longitude : Role::latitude};
  }
  const std::string small = lower(heading);
  const bool per_unit = small.find("per ") != small.npos || small.find('/') != small.npos;
  return meaning.role == Role::cost && per_unit ? Meaning{Role::unit_cost} : meaning;
}

bool mentions(std::string_view heading, std::string_view words) {
  std::string text(heading);
  for (const char bracket : {'(', ')', '[', ']'}) std::ranges::replace(text, bracket, ' ');
  text = plain_words(text);
  return std::ranges::any_of(split(text, ' '), [&](auto word) { return is_in(word, words); });
}

std::optional<std::string> name_prefix(std::string_view name) {
  const std::size_t digits_at = name.find_last_not_of("0123456789") + 1;
  if (digits_at == name.size()) return std::nullopt;
  return plain_words(name.substr(0, digits_at));
}

std::optional<bool> yes_or_no(std::string_view cell) {
  const std::string word = plain_words(cell);
  if (is_in(word, "0,0 0,0 00,no,n,false,nein,non,falsch,faux")) return false;
  if (is_in(word, "1,1 0,1 00,yes,y,true,x,ja,oui,si,wahr,vrai")) return true;
  return std::nullopt;
}

ColumnChoice column_choice(const std::string& text) {
  const std::size_t equals = text.find('=');
  const std::string given = text.substr(0, equals);
  std::vector<std::string> names;
  for (Role role = Role::name; role <= Role::status; role = Role(int(role) + 1)) {
    if (role == Role::other_name) continue;
    names.emplace_back(role_name(role));
    if (equals != std::string::npos && plain_words(names.back()) == plain_words(given))
      return {role, given, text.substr(equals + 1)};
  }
  throw InputError("the column {} must be ROLE=HEADING, where the role is one of {}",
                   in_quotes(text), join(names, ", "));
}

std::optional<SiteStatus> status_of(std::string_view cell, Role heading) {
  if (cell.empty() || cell == "-") return SiteStatus::free;
  if (cell.starts_with('-')) return std::nullopt;
  const std::string word = plain_words(cell);
  if (meaning_of(word).is(Role::open)) return SiteStatus::open;
  if (meaning_of(word).is(Role::closed) || is_in(word, "close,shut")) return SiteStatus::closed;
  if (is_in(word, "free,candidate,optional,potential,possible,proposed,new"))
    return SiteStatus::free;
  // Under "status", a 0 could mean free or closed.
  if (heading == Role::status) return std::nullopt;
  const std::optional<bool> said = yes_or_no(cell);
  if (!said) return std::nullopt;
  if (!*said) return SiteStatus::free;
  return heading == Role::open ? SiteStatus::open : SiteStatus::closed;
}

}  // namespace uflab

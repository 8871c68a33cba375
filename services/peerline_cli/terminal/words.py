"""The words of terminal tables, in English and Thai."""

from peerline.catalogue.wording import Language
from peerline.reports.export import words as shared

_WORDS = {
    "about": ("{}, {}; {}, {} months to {}; filing {}", "{}, {}; {} งวด {} เดือน สิ้นสุด {}; รหัสงบที่นำส่ง {}"),
    "flags": ("Flags", "ข้อสังเกต"),
    "no_flags": ("No flags.", "ไม่มีข้อสังเกต"),
    "standing": ("In its sector", "เทียบกับหมวดธุรกิจ"),
    "better": ("better", "ดีกว่า"),
    "worse": ("worse", "แย่กว่า"),
    "at_median": ("at median", "เท่ามัธยฐาน"),
    "within_range": ("within range", "อยู่ในช่วงที่กำหนด"),
    "outside_range": ("outside range", "อยู่นอกช่วงที่กำหนด"),
    "change_better": ("better", "ดีขึ้น"),
    "change_worse": ("worse", "แย่ลง"),
    "change_same": ("same", "เท่าเดิม"),
    "needs": ("needs {}", "ต้องทราบ {}"),
    "legend": (
        "* required by the SEC   † part of a year, not annualised   ‡ not meaningful   – cannot be calculated",
        "* ก.ล.ต. กำหนดให้แสดง   † งวดไม่ครบปี ไม่ได้ปรับเป็นรายปี   ‡ ตีความไม่ได้   – คำนวณไม่ได้",
    ),
    "marks": ("† part of a year, not annualised   ‡ not meaningful", "† งวดไม่ครบปี ไม่ได้ปรับเป็นรายปี   ‡ ตีความไม่ได้"),
    "gaps": ("Required ratios that are missing: {}.", "อัตราส่วนที่ต้องแสดงแต่ยังขาด: {}"),
    "no_gaps": ("No required ratio is missing.", "อัตราส่วนที่ต้องแสดงมีครบ"),
    "covenants": ("Covenants", "ข้อกำหนดในการดำรงอัตราส่วนทางการเงิน"),
    "limit": ("Limit", "เกณฑ์"),
    "value": ("Value", "ค่า"),
    "headroom": ("Headroom", "ส่วนต่างจากเกณฑ์"),
    "issuers_in": ("{}, {}, {}: {:,} issuers", "{}, {}, {}: ผู้ออกตราสาร {:,} ราย"),
    "left_out": ("Left out", "ไม่นับ"),
    "few": ("small sample", "ตัวอย่างน้อย"),
    "rule": (
        "Percentiles use all n values; mean and SD leave out the outliers.",
        "เปอร์เซ็นต์ไทล์คำนวณจากทั้ง n ค่า ส่วนค่าเฉลี่ยและ SD ไม่รวมค่าผิดปกติ",
    ),
    "key_ratios": ("Key ratios, among {:,} issuers", "อัตราส่วนสำคัญ เทียบกับผู้ออกตราสาร {:,} ราย"),
    "previous": ("A year earlier", "ปีก่อน"),
    "change": ("Change", "การเปลี่ยนแปลง"),
    "median": ("Median", "มัธยฐาน"),
    "sources": ("Source of the figures", "ที่มาของตัวเลข"),
    "filed": ("filed {}", "นำส่งเมื่อ {}"),
    "supplement": ("supplement", "ข้อมูลเพิ่มเติม"),
    "listed": ("{}, {}, {}: {:,} listed", "{}, {}, {}: แสดง {:,} ราย"),
    "the_undecided": (
        "Undecided, since a value that the condition needs is not usable ({:,}): {}.",
        "ตัดสินไม่ได้ เพราะค่าที่เงื่อนไขต้องใช้ใช้ไม่ได้ ({:,} ราย): {}",
    ),
    "whole_cohort": ("The whole cohort", "ทั้งกลุ่ม"),
    "before": ("Before", "ก่อน"),
    "after": ("After", "หลัง"),
    "changed": ("Ratios that change", "อัตราส่วนที่เปลี่ยน"),
    "unchanged": ("No ratio changes.", "ไม่มีอัตราส่วนใดเปลี่ยน"),
    "assumptions": ("Assumptions", "สมมติฐาน"),
    "unknown": ("Nothing has been received of {}.", "ยังไม่ได้รับงบของ {}"),
    "older": ("{:,} older ones are not shown.", "ไม่ได้แสดงรายการที่เก่ากว่านี้อีก {:,} รายการ"),
}


def say(key: str, language: Language, *fills: object) -> str:
    """Also gives the words that workbooks use."""
    return _WORDS[key][language == "th"].format(*fills) if key in _WORDS else shared.say(key, language, *fills)
